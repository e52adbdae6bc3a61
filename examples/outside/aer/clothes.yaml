# The network comes from training/lif256.py. The images are the test set of Fashion-MNIST (Xiao,
# Rasul and Vollgraf 2017; Zalando SE, MIT licence), where Debian's dataset-fashion-mnist puts it.
format_version: 1
description: 196 rate-coded pixels, 256 neurons with 4-bit weights, and a linear read-out
type: nir
file: clothes.nir
input: /usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz
labels: /usr/share/datasets/fashion-mnist/t10k-labels-idx1-ubyte.gz
hold: 8
dt: 1
reset: subtract
fires: at-or-above
programs:
  - {file: lif256.npe, layers: hidden, parameters: {threshold: 48, leak: 1}}
