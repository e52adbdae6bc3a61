"""Each family of ONNX operators, across opsets, against onnxruntime."""

import numpy as np
import pytest
from onnx import TensorProto, helper

from onnx_models import Model, exact, relative_error, run_model

TO_CHANNELS_FIRST, TO_CHANNELS_LAST = [0, 3, 1, 2], [0, 2, 3, 1]
END = np.iinfo(np.int64).max


def function(operator, *constants, shift=0.0, opset=22, **attributes):
    """Of values from -4 to 4, plus the shift."""
    model = Model(3, 8, opset=opset).add("Mul", 4.0).add("Add", shift)
    return model.add(operator, *constants, **attributes)


def image(opset=19):
    return Model(2, 5, 6, opset=opset)


def features(opset=19):
    return image(opset).add("Conv", (4, 2, 3, 3), (4,), pads=[1, 1, 1, 1])


def resized(*inputs, opset=19, **attributes):
    return image(opset).add("Resize", *inputs, **attributes)


def scales(rows, columns):
    return np.float32([1, 1, rows, columns])


def channels_last():
    model = Model(7, 6, 3).add("Mul", (3,)).add("Transpose", perm=TO_CHANNELS_FIRST)
    model.add("Pad", [0, 0, 0, 1, 0, 0, 1, 1]).add("Conv", (4, 3, 3, 3), strides=[2, 1])
    skip = model.add("Transpose", perm=TO_CHANNELS_LAST).add("Add", (4,)).add("Relu").last
    model.add("MatMul", (4, 4)).add("Clip", 0.0, 6.0).add("Concat", skip, axis=3)
    model.add("Transpose", perm=TO_CHANNELS_FIRST).add("Conv", (2, 8, 2, 2)).add("Relu")
    return (
        model.add("Transpose", perm=TO_CHANNELS_LAST)
        .add("Reshape", [-1, 20])
        .add("MatMul", (20, 3))
    )


def computed_shape(batch):
    model = Model(2, 3, 4, batch=batch).add("Relu")
    shape = model.node("Shape", model.last)
    count = model.node("Unsqueeze", model.node("Gather", shape, np.int64(0)), [0])
    rest = model.node("ReduceProd", model.node("Slice", shape, [1], [END]))
    half = model.node("Div", model.node("Add", rest, [1]), [2])
    model.add("Reshape", model.node("Concat", count, [2], half, axis=0))
    weights = model.node("Transpose", model.node("Reshape", (36,), [3, -1]))
    return model.add("MatMul", weights)


def expanded_as_pytorch_does():
    model = Model(1, 4)
    ones = model.node(
        "ConstantOfShape", [3], value=helper.make_tensor("", TensorProto.INT64, [1], [1])
    )
    is_open = model.node("Equal", [-1, 3, -1], model.node("Neg", ones))
    model.add("Expand", model.node("Where", is_open, ones, [-1, 3, -1]))
    steps = model.node("Range", np.int64(1), np.int64(8), np.int64(2))
    return model.add("Mul", model.node("Cast", steps, to=TensorProto.FLOAT))


def shuffled_halves(opset):
    model = features(opset)
    sizes = {"split": [1, 3]} if opset < 13 else {}
    first = model.node(
        "Split", model.last, *([] if sizes else [[1, 3]]), axis=1, outputs=2, **sizes
    )
    model.then(first + "_1").add("Relu").add("Concat", first, axis=1).add(
        "Reshape", [0, 2, 2, 5, 6]
    )
    model.add("Transpose", perm=[0, 2, 1, 3, 4]).add("Reshape", [0, 4, 5, 6])
    return model.add("Conv", (3, 4, 2, 2))


def squeeze_and_excite():
    model = features()
    gated = model.add("HardSwish").last
    model.add("GlobalAveragePool").add("Conv", (4, 4, 1, 1)).add("HardSigmoid")
    return model.add("Mul", gated).add("Conv", (2, 4, 1, 1))


def of_two_branches(operator):
    model = Model(6)
    other = model.add("MatMul", (6, 6)).add("Sigmoid").add("Add", 0.5).last
    return model.then("x").add("Mul", 100.0).add(operator, other)


def silu():
    model = features()
    return model.add("Mul", model.node("Sigmoid", model.last))


def chosen_by_sign():
    model = Model(6)
    return model.then(
        model.node("Where", model.node("Greater", "x", 0.0), "x", model.node("Tanh", "x"))
    )


def recurrent(kind, *later_inputs, batch="batch", outputs=1, **attributes):
    rows = 3 * {"RNN": 1, "GRU": 3, "LSTM": 4}[kind]
    ways = 2 if attributes.get("direction") == "bidirectional" else 1
    model = Model(4, 2, batch=batch).add("Transpose", perm=[1, 0, 2])
    weights = [(ways, rows, 2), (ways, rows, 3), (ways, 2 * rows), *later_inputs]
    first = model.add(kind, *weights, hidden_size=3, outputs=outputs, **attributes).last
    for number in range(1, outputs):
        model.results.append(model.node("Transpose", f"{first}_{number}", perm=[1, 0, 2]))
    return model.add("Transpose", perm=[2, 0, 1, 3])


def squeezed_if_one(width):
    """As PyTorch writes it where it does not know the width."""
    model = Model(3, width)

    def branch(operator, *others):
        node = helper.make_node(operator, ["x", *others], [operator])
        result = helper.make_tensor_value_info(operator, TensorProto.FLOAT, None)
        return helper.make_graph([node], operator, [], [result])

    model.sources = [helper.make_tensor_value_info("x", TensorProto.FLOAT, ["batch", 3, "width"])]
    is_one = model.node("Equal", model.node("Shape", "x", start=-1), [1])
    squeeze = branch("Squeeze", model.constant([2]))
    model.then(model.node("If", is_one, then_branch=squeeze, else_branch=branch("Identity")))
    return model.add("Softmax")


def constant_matrix_first():
    model = Model(4, 3)
    return model.then(model.node("MatMul", (2, 4), "x"))


PLAIN = "Abs Celu Elu Erf Exp Gelu HardSigmoid HardSwish LeakyRelu Mish Neg Selu Softplus Softsign"
MODELS = {
    **{name: function(name) for name in PLAIN.split()},
    **{name: function(name, shift=4.5) for name in ("Log", "Reciprocal", "Sqrt")},
    **{name: function(name) for name in ("Ceil", "Floor", "Round", "Sign", "ThresholdedRelu")},
    "Gelu by tanh": function("Gelu", approximate="tanh"),
    "Shrink": function("Shrink", lambd=1.0, bias=0.5),
    "PRelu": function("PRelu", (3, 1)),
    "Clip": function("Clip", -1.0, 2.0),
    "Clip above": function("Clip", "", 2.0),
    "Clip 6": function("Clip", min=0.0, max=float("inf"), opset=10),
    "cube": function("Pow", 3.0),
    "real power": function("Pow", -0.7, shift=4.5),
    "long chain": function("Elu")
    .add("Abs")
    .add("Sqrt")
    .add("Exp")
    .add("Log")
    .add("Mish")
    .add("Tanh"),
    "SiLU": silu(),
    "where": chosen_by_sign(),
    **{f"{name} of two": of_two_branches(name) for name in ("Mul", "Div", "Max", "Min", "Mean")},
    "squeeze and excite": squeeze_and_excite(),
    "channels last": channels_last(),
    "transposed output": features().add("Relu").add("Transpose", perm=[0, 3, 2, 1]),
    "convolved across": features().add("Transpose", perm=[0, 2, 1, 3]).add("Conv", (2, 5, 2, 2)),
    "open batch": computed_shape("batch"),
    "fixed batch": computed_shape(4),
    "batch reshaped": Model(8, batch=1)
    .add("Reshape", [2, 1, -1])
    .add("Conv", (1, 1, 3), pads=[1, 1]),
    "expand": expanded_as_pytorch_does(),
    "squeeze 11": Model(3, opset=11).add("Unsqueeze", axes=[-1, 1]).add("Squeeze", axes=[3]),
    "squeeze": Model(1, 3).add("Squeeze", [1]).add("Unsqueeze", [2]).add("Tile", [1, 2, 2]),
    "squeezed by an If": squeezed_if_one(1),
    "not squeezed by an If": squeezed_if_one(2),
    "split 11": shuffled_halves(11),
    "split": shuffled_halves(19),
    "uneven split": Model(7).add("Split", axis=1, num_outputs=3, outputs=3).then("t0_2"),
    "slice 9": features(9).add("Slice", starts=[1, -3], ends=[3, 99], axes=[1, 3]),
    "slice": features().add("Slice", [-1, 0], [-END, END], [2, 3], [-2, 3]),
    "gather": Model(4, 3).add("Gather", np.array([[3, -4], [1, 1]]), axis=1),
    "concat rows": features().add("Concat", "t0", axis=-2).add("Conv", (1, 4, 3, 3)),
    "pad 2": image(10).add("Pad", pads=[0, 1, 0, 2, 0, 0, 1, 0], value=2.0),
    "pad and crop": image().add("Pad", [2, -1, 1, 1], -1.0, [2, 3]).add("Conv", (1, 2, 3, 3)),
    **{
        f"pad {mode}": image().add("Pad", [0, 0, 2, 1, 0, 0, 1, 3], mode=mode)
        for mode in ("edge", "reflect", "wrap")
    },
    "depth to space": features().add("DepthToSpace", blocksize=2, mode="CRD"),
    "space to depth": Model(2, 4, 6)
    .add("SpaceToDepth", blocksize=2)
    .add("Tanh")
    .add("DepthToSpace", blocksize=2),
    "mean 13": features(13).add("Relu").add("ReduceMean", axes=[2, 3], keepdims=0),
    "mean": features().add("ReduceMean", [-1, 1]),
    "sum": Model(4, 3).add("ReduceSum", [1], keepdims=0).add("MatMul", (3, 2)),
    "length": features().add("ReduceL2", [1]),
    "maximum": features().add("ReduceMax", [1, 2]),
    "minimum": Model(7).add("ReduceMin", [1]),
    "wide global maximum": Model(2, 9, 9).add("GlobalMaxPool"),
    "wide maximum": Model(1, 10, 10).add("MaxPool", kernel_shape=[9, 9], pads=[4, 4, 4, 4]),
    "negative maximum": image()
    .add("Sub", 2.0)
    .add("MaxPool", kernel_shape=[3, 2], strides=[2, 2], pads=[1, 1, 1, 0], ceil_mode=1),
    "upsample 7": image(7).add("Upsample", scales=[1.0, 1.0, 2.0, 3.0]),
    "upsample 9": image(9).add("Upsample", scales(2, 2), mode="linear"),
    "resize 10": resized(scales(0.6, 1.5), opset=10),
    **{
        f"resize {mode}": resized("", scales(2, 0.5), nearest_mode=mode)
        for mode in ("floor", "ceil", "round_prefer_floor", "round_prefer_ceil")
    },
    **{
        f"resize {mode}": resized(
            "", "", [8, 4], axes=[2, 3], mode="linear", coordinate_transformation_mode=mode
        )
        for mode in ("half_pixel", "pytorch_half_pixel", "align_corners", "asymmetric")
    },
    "resize cubic": resized("", scales(2, 1.5), mode="cubic", exclude_outside=1),
    "transposed": features().add("ConvTranspose", (4, 3, 2, 2), (3,), strides=[2, 2]),
    "transposed in groups": features().add(
        "ConvTranspose",
        (4, 3, 3, 2),
        group=2,
        strides=[2, 3],
        dilations=[1, 2],
        pads=[1, 0, 3, 1],
        output_padding=[1, 2],
    ),
    "transposed same": image().add(
        "ConvTranspose", (2, 1, 3, 3), strides=[2, 2], auto_pad="SAME_UPPER"
    ),
    "transposed to a size": Model(2, 5).add(
        "ConvTranspose", (2, 2, 3), strides=[2], output_shape=[10]
    ),
    "sequence": Model(5, 4)
    .add("MatMul", (4, 6))
    .add("Add", (6,))
    .add("Relu")
    .add("MatMul", (6, 3)),
    "matrix first": constant_matrix_first(),
    "vector": Model(5, 4).add("MatMul", (4,)),
    "rows as a batch": Model(3, 4, batch=2).add("Reshape", [6, 4]).add("Gemm", (4, 2), (2,)),
    "layer norm": Model(3, 8).add("LayerNormalization", (8,), (8,)),
    "instance norm": features().add("InstanceNormalization", (4,), (4,)),
    "RNN": recurrent("RNN", activations=["Relu"], direction="reverse"),
    "GRU": recurrent("GRU", outputs=2),
    "GRU of PyTorch": recurrent(
        "GRU", "", np.full((1, 3, 3), 0.5, np.float32), batch=3, linear_before_reset=1
    ),
    "LSTM": recurrent("LSTM", outputs=3, direction="bidirectional"),
    "LSTM with peepholes": recurrent("LSTM", "", (1, 1, 3), (1, 1, 3), (1, 9), clip=0.5),
    "LSTM of Keras": recurrent(
        "LSTM",
        activations=["HardSigmoid", "Tanh", "Tanh"],
        activation_alpha=[0.3],
        activation_beta=[0.5],
    ),
    "softmax": features().add("Softmax", axis=1),
    "softmax 11": features(11).add("Softmax", axis=2),
    "log softmax": Model(3, 4, batch=4).add("Transpose", perm=[0, 2, 1]).add("LogSoftmax"),
    "softmax and more": Model(5).add("Softmax").add("Log").add("Concat", "x", axis=1),
    "argmax": features().add("Softmax", axis=1).add("ArgMax", axis=1, keepdims=0),
    "last argmin": Model(6).add("Relu").add("ArgMin", axis=-1, select_last_index=1),
}


@pytest.mark.parametrize("name", MODELS)
def test_an_operator_gives_what_onnxruntime_does(program, name):
    model = MODELS[name]
    result = run_model(program, model, bits=20).result
    expected = exact(model.save(program), model.inputs())
    error = relative_error(result, expected)
    assert error < 1e-4
    assert result["measured_error"] == pytest.approx(error, abs=2e-6)
    if result["error_bound"] is not None:
        assert error <= result["error_bound"] / np.abs(expected).max() + 1e-6


def add_random_node(model, shape, random):
    """Returns the new shape, which is by channel, row and column."""
    axis = int(random.integers(3))
    choice = random.integers(9)
    shape = list(shape)
    if choice == 0:
        order = random.permutation(3)
        model.add("Transpose", perm=[0, *(order + 1).tolist()])
        return [shape[each] for each in order]
    if choice == 1:
        model.add("Reshape", [0, *shape[::-1]])
        return shape[::-1]
    if choice == 2:
        model.add("Slice", [END], [-END], [axis + 1], [-2])
        shape[axis] = (shape[axis] + 1) // 2
    elif choice == 3:
        model.add("Pad", [1, 1], "", [axis + 1])
        shape[axis] += 2
    elif choice == 4:
        model.add("Concat", model.node("Tanh", model.last), axis=axis + 1)
        shape[axis] *= 2
    elif choice == 5:
        model.add("Conv", (3, shape[0], 2, 2), (3,), auto_pad="SAME_UPPER")
        shape[0] = 3
    elif choice == 6:
        model.add("MatMul", (shape[2], 4))
        shape[2] = 4
    elif choice == 7:
        model.add("Mul", model.node("Sigmoid", model.node("ReduceMean", model.last, [axis + 1])))
    else:
        model.add("PRelu", (shape[0], 1, 1)).add("Add", (shape[2],))
    return shape


@pytest.mark.parametrize("seed", range(20))
def test_a_random_chain_gives_what_onnxruntime_does(program, seed):
    random = np.random.default_rng(seed)
    shape = random.integers(1, 5, 3).tolist()
    model = Model(*shape, batch=[1, 3][seed % 2])
    for _ in range(8):
        shape = add_random_node(model, shape, random)
    expected = exact(model.save(program), model.inputs())
    assert relative_error(run_model(program, model, bits=20).result, expected) < 1e-4
