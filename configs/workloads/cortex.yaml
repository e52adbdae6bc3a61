# Network A of Hashmi et al., ISCA 2011, with a learning rule that uses the labels. The images are the
# test set of Fashion-MNIST (Xiao, Rasul and Vollgraf 2017), from Debian's dataset-fashion-mnist.
format_version: 1
description: 46 hypercolumns that learn 1,000 images on the chip, and relearn them after faults
type: cortex
images: /usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz
labels: /usr/share/datasets/fashion-mnist/t10k-labels-idx1-ubyte.gz
fields: {size: [8, 7], stride: [5, 3], corner: [3, 3], columns: 6}
levels:
  - {hypercolumns: 24, minicolumns: 15}
  - {hypercolumns: 12, minicolumns: 20}
  - {hypercolumns: 6, minicolumns: 20}
  - {hypercolumns: 3, minicolumns: 15}
  - {hypercolumns: 1, minicolumns: 15}
