"""Builds ONNX models for tests, and runs them in onnxruntime."""

import numpy as np
import onnx
import onnxruntime
from onnx import TensorProto, helper, numpy_helper

onnxruntime.set_default_logger_severity(3)


class Model:
    """Builds a graph. Arrays become constants, lists whole ones, and tuples random ones."""

    def __init__(self, *shape, batch="batch", opset=19, kind=TensorProto.FLOAT):
        self.shape, self.nodes, self.constants = shape, [], []
        self.random = np.random.default_rng(3)
        self.sources = [helper.make_tensor_value_info("x", kind, [batch, *shape])]
        self.opset = opset
        self.last = "x"
        self.results = []

    def constant(self, value):
        if isinstance(value, str):
            return value
        if isinstance(value, tuple):
            spread = 1.5 / np.sqrt(np.prod(value[1:] or 20))
            value = self.random.normal(0, spread, value).astype(np.float32)
        value = np.asarray(value, np.float32 if type(value) is float else None)
        self.constants.append(numpy_helper.from_array(value, f"c{len(self.constants)}"))
        return self.constants[-1].name

    def node(self, operator, *inputs, outputs=1, **attributes):
        """Returns its first output. The others add _1, _2 and so on to that name."""
        first = f"t{len(self.nodes)}"
        names = [first, *(f"{first}_{number}" for number in range(1, outputs))]
        name = f"{operator}{len(self.nodes)}"
        inputs = [self.constant(value) for value in inputs]
        self.nodes.append(helper.make_node(operator, inputs, names, name, **attributes))
        return first

    def add(self, operator, *others, **attributes):
        return self.then(self.node(operator, self.last, *others, **attributes))

    def then(self, tensor):
        self.last = tensor
        return self

    def save(self, program, **options):
        results = [helper.make_empty_tensor_value_info(name) for name in [self.last, *self.results]]
        graph = helper.make_graph(self.nodes, "test", self.sources, results, self.constants)
        domains = {node.domain: 1 for node in self.nodes} | {"": self.opset}
        opsets = [helper.make_opsetid(*entry) for entry in domains.items()]
        path = program.folder / "net.onnx"
        onnx.save(helper.make_model(graph, opset_imports=opsets, ir_version=10), path, **options)
        return path

    def inputs(self):
        return np.random.default_rng(4).uniform(-1, 1, (12, *self.shape)).astype(np.float32)


def open_session(model):
    """Without the rewrites that would fuse quantised nodes into other arithmetic."""
    options = onnxruntime.SessionOptions()
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(model, options)


def exact(model, inputs):
    """A row for each sample, with all the outputs. Batches are as small as the model allows."""
    session = open_session(model)
    source = session.get_inputs()[0]
    batch = source.shape[0] if isinstance(source.shape[0], int) else 1
    rows = []
    for samples in inputs.reshape(-1, batch, *inputs.shape[1:]):
        outputs = session.run(None, {source.name: samples})
        rows.append(np.hstack([output.reshape(batch, -1) for output in outputs]))
    return np.vstack(rows)


def relative_error(result, expected):
    assert np.shape(result["outputs"]) == expected.shape
    return np.abs(result["outputs"] - expected).max() / np.abs(expected).max()


def run_model(program, model, inputs=None, timing="none", **settings):
    source = program.save("in.npy", model.inputs() if inputs is None else inputs)
    return program.run(model.save(program), input=source, timing=timing, **settings)


def refusal(program, model, **settings):
    source = program.save("in.npy", model.inputs())
    return program.error(model.save(program), input=source, timing="none", **settings)


def cnn():
    model = Model(3, 12, 12).add("Conv", (6, 3, 3, 3), (6,), pads=[1, 1, 1, 1])
    model.add(
        "BatchNormalization",
        np.float32([1, 2, -1, 1, 0.5, 1]),
        (6,),
        (6,),
        np.full(6, 2, np.float32),
    )
    skip = model.add("Relu").add("MaxPool", kernel_shape=[2, 2], strides=[2, 2]).last
    model.add("Conv", (6, 3, 3, 3), group=2, auto_pad="SAME_UPPER").add("Add", skip).add("Tanh")
    model.add("AveragePool", kernel_shape=[2, 2], strides=[2, 2]).add("Flatten")
    model.add("Gemm", (16, 54), (16,), transB=1, alpha=0.5, beta=2.0).add("Sigmoid")
    return model.add("Reshape", np.array([0, -1])).add("MatMul", (16, 5)).add("Add", (5,))


def add_rounding(model, scale, zero, **attributes):
    model.add("QuantizeLinear", scale, zero, **attributes)
    return model.add("DequantizeLinear", scale, zero, **attributes)
