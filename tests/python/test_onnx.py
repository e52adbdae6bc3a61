"""Models that are exported here, against onnxruntime."""

import numpy as np
import onnx
import onnxruntime
import pytest
from onnx import TensorProto, helper, numpy_helper


class Model:
    """Builds a graph. Arrays become constants, and tuples random ones."""

    def __init__(self, *shape):
        self.shape, self.nodes, self.constants = shape, [], []
        self.random = np.random.default_rng(3)
        self.last = "x"

    def constant(self, value):
        if isinstance(value, tuple):
            spread = 1.5 / np.sqrt(np.prod(value[1:] or 20))
            value = self.random.normal(0, spread, value).astype(np.float32)
        self.constants.append(numpy_helper.from_array(value, f"c{len(self.constants)}"))
        return self.constants[-1].name

    def add(self, operator, *others, **attributes):
        inputs = [self.last, *(x if isinstance(x, str) else self.constant(x) for x in others)]
        self.last = f"t{len(self.nodes)}"
        self.nodes.append(
            helper.make_node(
                operator, inputs, [self.last], f"{operator}{len(self.nodes)}", **attributes
            )
        )
        return self

    def save(self, program, **options):
        source = helper.make_tensor_value_info("x", TensorProto.FLOAT, ["batch", *self.shape])
        result = helper.make_tensor_value_info(self.last, TensorProto.FLOAT, None)
        graph = helper.make_graph(self.nodes, "test", [source], [result], self.constants)
        path = program.folder / "net.onnx"
        onnx.save(
            helper.make_model(graph, opset_imports=[helper.make_opsetid("", 19)], ir_version=9),
            path,
            **options,
        )
        return path

    def inputs(self):
        return np.random.default_rng(4).uniform(-1, 1, (12, *self.shape)).astype(np.float32)


def exact(path, inputs):
    return onnxruntime.InferenceSession(path).run(None, {"x": inputs})[0].reshape(len(inputs), -1)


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


MODELS = {
    "cnn": cnn,
    "uneven padding": lambda: Model(2, 7, 8).add(
        "Conv", (3, 2, 2, 3), strides=[2, 1], dilations=[1, 2], pads=[0, 1, 2, 3]
    ),
    "same lower": lambda: Model(1, 6, 5).add(
        "Conv", (2, 1, 2, 4), strides=[1, 2], auto_pad="SAME_LOWER"
    ),
    "one axis": lambda: (
        Model(2, 9).add("Conv", (3, 2, 3), (3,)).add("MaxPool", kernel_shape=[3], strides=[2])
    ),
    "padded average": lambda: Model(2, 6, 6).add(
        "AveragePool", kernel_shape=[3, 3], strides=[2, 2], pads=[1, 1, 1, 1], ceil_mode=1
    ),
    "counted padding": lambda: Model(2, 5, 5).add(
        "AveragePool", kernel_shape=[3, 3], pads=[1, 1, 1, 1], count_include_pad=1
    ),
    "padded maximum": lambda: (
        Model(2, 6, 6)
        .add("Relu")
        .add("MaxPool", kernel_shape=[3, 3], strides=[2, 2], pads=[1, 1, 1, 1], ceil_mode=1)
    ),
    "global": lambda: (
        Model(3, 4, 4)
        .add("Sub", (3, 1, 1))
        .add("Div", np.float32([[[2]], [[3]], [[4]]]))
        .add("GlobalAveragePool")
        .add("Mul", (1,))
    ),
    "global maximum": lambda: Model(3, 2, 3).add("Dropout").add("GlobalMaxPool").add("Identity"),
    "unflatten": lambda: (
        Model(5)
        .add("Gemm", (5, 18))
        .add("Reshape", np.array([-1, 2, 3, 3]))
        .add("Conv", (2, 2, 2, 2))
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_outputs_are_within_the_stated_bound(program, name):
    model = MODELS[name]()
    path, inputs = model.save(program), model.inputs()
    expected = exact(path, inputs)
    for bits in (6, 12, 20):
        result = program.run(path, input=program.save("in.npy", inputs), bits=bits).result
        error = np.abs(result["outputs"] - expected).max()
        assert error <= result["error_bound"] + 1e-6  # The rest is float32's own rounding.
        assert error <= 2 ** (4 - bits) * np.abs(expected).max()
    assert result["error_bound"] < 0.01 * expected.std()


def test_the_answer_is_the_same_on_every_chip_and_from_external_weights(program):
    model = cnn()
    path, inputs = model.save(program), model.inputs()
    settings = {
        "input": program.save("in.npy", inputs),
        "labels": program.save("labels.npy", exact(path, inputs).argmax(axis=1)),
    }
    alone = program.run(path, timing="none", **settings)
    assert alone.result["accuracy"] == 1
    assert program.run(path, timing="cycle", **settings).digest == alone.digest
    path = model.save(program, save_as_external_data=True, size_threshold=100, location="net.data")
    assert program.run(path, chip="loihi", **settings).digest == alone.digest


def test_a_layer_with_dots_in_its_name_takes_a_step(program):
    model = Model(1).add("Relu")
    model.nodes[0].name = "/features/features.1/Relu"
    source = program.save("in.npy", [[0.3], [3.3]])
    run = program.run(model.save(program), input=source, steps={model.nodes[0].name: 2})
    assert run.result["outputs"] == [[0], [4]]


def test_steps_are_set_or_calibrated(program):
    path = Model(1).add("Relu").save(program)
    source = program.save("in.npy", [[0.3], [0.9], [3.3]])

    def outputs(**settings):
        return np.ravel(program.run(path, input=source, **settings).result["outputs"]).tolist()

    assert outputs(steps=0.5) == [0.5, 1, 3.5]
    assert outputs(steps={"Relu0": 2}) == [0, 0, 4]
    assert outputs(bits=3) == [0, 1, 3]  # 3.3 needs a range of 4, in 4 steps.
    assert outputs(bits=3, calibration_samples=1) == [0.25, 0.875, 3.25]
    assert outputs(bits=3, calibration=program.save("wide.npy", [[7.0]])) == [0, 0, 4]
    assert outputs(steps=1, input_scale=10, input_offset=-4) == [0, 5, 29]
    assert "no layer 'Relu'" in program.error(path, input=source, steps={"Relu": 1})
    assert "input_scale" in program.error(path, input=program.save("bytes.npy", np.uint8([[9]])))


def test_an_unsupported_node_is_named_and_can_be_cut_off(program):
    model = Model(4).add("Gemm", (4, 3)).add("Softmax")
    path, source = model.save(program), program.save("in.npy", model.inputs())
    message = program.error(path, input=source)
    assert "node 'Softmax1': the operator 'Softmax' is not supported" in message
    assert "workload.output=t0" in message
    logits = np.array(program.run(path, input=source, output="t0").result["outputs"])
    assert np.array_equal(logits.argmax(axis=1), exact(path, model.inputs()).argmax(axis=1))
    path.write_bytes(path.read_bytes()[:-9])
    assert "not a whole ONNX model" in program.error(path, input=source)
