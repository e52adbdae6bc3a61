# The weights come from training/lenet.py. The images are the test set of Fashion-MNIST (Xiao, Rasul
# and Vollgraf 2017; Zalando SE, MIT licence), where Debian's dataset-fashion-mnist package puts it.
format_version: 1
description: A binary-activation LeNet that classifies the 10,000 Fashion-MNIST test images
type: lenet
weights: lenet.npz
input: /usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz
labels: /usr/share/datasets/fashion-mnist/t10k-labels-idx1-ubyte.gz
input_threshold: 32  # of 255, as in training
