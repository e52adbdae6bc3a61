# Doryta's small LeNet on MNIST. The benchmark names its files, which the project does not hold.
type: model
samples: 1000
