# The images are the test set of Fashion-MNIST (Xiao, Rasul and Vollgraf 2017), from Debian's
# dataset-fashion-mnist. docs/diehl-cook.md says how the constants were chosen.
format_version: 1
description: 100 neurons that learn 3,000 images without labels, by STDP on the chip
type: diehl-cook
images: /usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz
labels: /usr/share/datasets/fashion-mnist/t10k-labels-idx1-ubyte.gz
training_images: 3000
naming_images: 1000
held_out: 1000
plasticity: {rule: trace-stdp, rate: 0.06, jump: 0.05, tau: 200 ms}
homeostasis: {rule: homeostasis, step: 0.2, kept: 0.9965, w_min: -30}
