"""Models that are built here, against onnxruntime: their inputs, their answers and their cost."""

import numpy as np
import pytest
from onnx import TensorProto, helper, numpy_helper

from onnx_models import (
    Model,
    add_rounding,
    cnn,
    exact,
    open_session,
    relative_error,
    run_model,
)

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


def test_nodes_may_come_in_any_order(program):
    model = cnn()
    ordered = run_model(program, model)
    model.nodes.reverse()
    assert run_model(program, model).digest == ordered.digest


def test_whole_numbers_are_divided_as_such(program):
    model = Model(5, kind=TensorProto.INT32).add("Div", np.int32(4))
    inputs = np.int32([[1, 6, -7, 9, 100_003]])
    assert run_model(program, model, inputs).result["outputs"] == [[0, 1, -1, 2, 25_000]]


def test_external_weights_may_begin_as_a_gzip_file_does(program):
    weight = np.frombuffer(b"\x1f\x8b\x4c\x3e", np.float32)
    path = (
        Model(1)
        .add("Mul", weight)
        .save(program, save_as_external_data=True, size_threshold=0, location="net.data")
    )
    source = program.save("in.npy", [[2.0]])
    assert program.run(path, input=source).result["outputs"] == [
        [pytest.approx(2 * weight[0], 1e-3)]
    ]
    (program.folder / "net.data").unlink()
    assert "beside the model" in program.error(path, input=source)


def test_one_sigmoid_output_is_graded_at_a_half(program):
    model, inputs = Model(1).add("Sigmoid").add("Squeeze", [1]), [[-3], [0.1], [3], [-0.1]]
    labels = program.save("labels.npy", [0, 1, 1, 1])
    assert run_model(program, model, inputs, labels=labels).result["accuracy"] == 0.75
    run = run_model(program, Model(1).add("Neg"), inputs, labels=labels)
    assert run.result["accuracy"] == 0.25
    assert "taken for a logit" in run.summary["warnings"][0]


def test_an_argmax_is_the_class_and_the_hosts_work_is_listed(program):
    model = Model(3).add("Softmax").add("ArgMax", axis=1)
    labels = program.save("labels.npy", model.inputs().argmax(axis=1))
    run = run_model(program, model, timing="fast", labels=labels)
    assert run.result["accuracy"] == 1
    for operator in ("Softmax", "ArgMax"):
        assert f"the final {operator}, which the host computes" in run.summary["not_modelled"]


def test_an_argmax_warns_of_how_many_classes_differ(program):
    # At a step of 1, the first sample's scores tie, and a tie goes to class 0.
    model, inputs = Model(2).add("ArgMax", axis=1), [[0.1, 0.2], [0, 3], [3, 0], [1, 2]]
    assert not run_model(program, model, inputs).summary["warnings"]
    (warning,) = run_model(program, model, inputs, steps=1).summary["warnings"]
    assert "another class than the exact network's in 1 of 4 cases" in warning


def test_several_inputs_come_by_name_or_side_by_side(program):
    model = Model(3).add("Concat", "y", axis=1).add("MatMul", (5, 2))
    model.sources.append(helper.make_tensor_value_info("y", TensorProto.FLOAT, ["batch", 2]))
    model.results.append(model.node("Relu", "y"))
    path, inputs = model.save(program), {"x": model.inputs(), "y": 9 * model.inputs()[::-1, :2]}
    np.savez(program.folder / "both.npz", **inputs)
    run = program.run(path, input="both.npz")
    assert relative_error(run.result, np.hstack(open_session(path).run(None, inputs))) < 0.002
    assert run.result["output_sizes"] == {"t1": 2, "t2": 2}
    assert run_model(program, model, np.hstack(list(inputs.values()))).digest == run.digest
    swapped = np.hstack([inputs["y"], inputs["x"]])
    np.savetxt(program.folder / "both.csv", swapped, header="y_0 y_1 x_0 x_1 x_2")
    assert program.run(path, input="both.csv").digest == run.digest
    np.savetxt(program.folder / "both.csv", swapped, header="y_0 z_1 x_0 x_1 x_2")
    assert "3 for 'x', 2 for 'y'" in program.error(path, input="both.csv")
    np.savetxt(program.folder / "both.csv", swapped, header="a b c d e")
    assert "3 for 'x', 2 for 'y'" in program.run(path, input="both.csv").summary["warnings"][0]
    np.savez(program.folder / "both.npz", x=inputs["x"], z=inputs["y"])
    assert "no array for the input 'y'" in program.error(path, input="both.npz")
    np.savez(program.folder / "both.npz", x=inputs["x"], y=inputs["y"][1:])
    assert "equally many" in program.error(path, input="both.npz")


def test_the_samples_give_the_extents_that_a_model_leaves_open(program):
    model, inputs = Model(2, "rows", "columns").add("Conv", (3, 2, 2, 2)), Model(2, 4, 5).inputs()
    expected = exact(model.save(program), inputs)
    assert relative_error(run_model(program, model, inputs).result, expected) < 0.002


def test_a_sequence_may_come_before_its_batch(program):
    model = Model(1, 2, batch=5).add("GRU", (1, 9, 2), (1, 9, 3), hidden_size=3)
    session, inputs = open_session(model.save(program)), Model(5, 1, 2).inputs()
    expected = np.array([session.run(None, {"x": sample})[0].ravel() for sample in inputs])
    assert relative_error(run_model(program, model, inputs).result, expected) < 0.01


def with_every_kind_of_layer():
    model = Model(4, 4, 2).add("Transpose", perm=[0, 3, 1, 2]).add("Conv", (3, 2, 3, 3))
    model.add("PRelu", (3, 1, 1)).add("ConvTranspose", (3, 2, 2, 2), strides=[2, 2]).add("Gelu")
    add_rounding(model.add("Mul", model.node("ReduceMean", model.last, [1])), 0.002, np.int8(0))
    model.add("Reshape", [2, 1, 16]).add("GRU", (1, 9, 16), (1, 9, 3), hidden_size=3)
    return model.add("Softmax")


def test_every_kind_of_layer_spikes_alike_on_every_chip(program):
    model = with_every_kind_of_layer()
    model.opset = 20
    alone = run_model(program, model, samples=4)
    assert relative_error(alone.result, exact(model.save(program), model.inputs()[:4])) < 0.01
    path, settings = model.save(program), {"input": "in.npy", "samples": 4}
    for run in (
        program.run(path, **settings),
        program.run(
            path, "--threads", 2, "--set", "chip.mapping={effort: 0, grain: 0}", **settings
        ),
        program.run(path, timing="cycle", **settings),
        program.run(path, chip="loihi", **settings),
    ):
        assert (run.digest, run.result) == (alone.digest, alone.result)


def test_a_function_costs_its_instructions_or_the_core_refuses_it(program):
    def energy(operator):
        return run_model(program, Model(50, opset=20).add(operator), timing="fast").summary[
            "energy_j"
        ]

    assert energy("LeakyRelu") < energy("Gelu")
    path = Model(50).add("LeakyRelu").save(program)
    assert "function of LeakyRelu0" in program.error(path, chip="mn3ir", input="in.npy")


def test_a_channels_last_convolution_costs_what_a_plain_one_does(program):
    plain = Model(3, 7, 6).add("Conv", (4, 3, 3, 3), pads=[0, 1, 1, 1]).add("Relu")
    last = Model(7, 6, 3).add("Transpose", perm=[0, 3, 1, 2]).add("Pad", [0, 0, 0, 1, 0, 0, 1, 1])
    last.add("Conv", numpy_helper.to_array(plain.constants[0]))
    last.add("Transpose", perm=[0, 2, 3, 1]).add("Relu")
    first = run_model(program, plain, timing="fast")
    second = run_model(program, last, plain.inputs().transpose(0, 2, 3, 1), timing="fast")
    assert (second.digest, second.summary["energy_j"]) == (first.digest, first.summary["energy_j"])
