type: onnx
input: onnx.csv
