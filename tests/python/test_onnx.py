"""Models that are exported here, against onnxruntime."""

import numpy as np
import pytest
from onnx import TensorProto, helper, numpy_helper

from onnx_models import Model, exact, open_session, refusal, relative_error, run_model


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


def test_names_that_would_collide_as_keys_take_steps_from_a_list(program):
    model = Model(1).add("Relu").add("Relu")
    model.nodes[0].name, model.nodes[1].name = "a", "a.1"
    result = run_model(program, model, [[2.4]], steps=[["a", 0.5], ["a.1", 2]]).result
    assert (result["steps"]["a"], result["steps"]["a.1"], result["outputs"]) == (0.5, 2, [[2]])
    assert "no pair" in refusal(program, model, steps=["a", 1])
    assert "given twice" in refusal(program, model, steps=[["a", 1], ["a", 2]])


def test_all_that_cannot_run_is_named_at_once_and_the_advice_works(program):
    model = Model(4).add("Gemm", (4, 3)).add("Relu")
    model.results.append(model.node("Gemm", model.node("Softmax", "t1"), (3, 2)))
    model.add("Sin").add("Sin").add("CumSum", np.int64(1))
    message = refusal(program, model)
    assert "node 'Sin4' and 1 more: the operator 'Sin' is not supported" in message
    assert "node 'CumSum6': the operator 'CumSum'" in message
    assert "node 'Gemm3': it follows Softmax" in message
    assert "workload.output=t2" in message
    result = run_model(program, model, output="t2").result
    shorter = Model(4).add("Gemm", (4, 3)).add("Relu").add("Softmax")
    assert relative_error(result, exact(shorter.save(program), model.inputs())) < 0.01


def test_no_tensor_is_advised_where_none_would_run(program):
    assert "workload.output" not in refusal(program, Model(4).add("Sin").add("Relu").add("Cos"))


def one_channel(opset, **attributes):
    constants = np.float32([[1], [0], [0], [1]])
    return Model(1, 4, opset=opset).add("BatchNormalization", *constants, **attributes)


REFUSED = {
    "statistics as outputs": (one_channel(13, outputs=5), "training mode"),
    "training attribute": (one_channel(15, training_mode=1, outputs=3), "training mode"),
    "not a test": (one_channel(6), "training mode"),
    "dropout": (Model(4).add("Dropout", 0.5, np.True_), "training mode"),
    "mean of a batch": (Model(4, batch=3).add("ReduceMean", [0]), "mixes the samples"),
    "batch flattened": (Model(4, batch=3).add("Reshape", [1, -1]).add("MatMul", (12, 2)), "mixes"),
    "batch regrouped": (Model(4, batch=3).add("Reshape", [2, -1]), "mixes the samples"),
    "constant by sample": (Model(4, batch=3).add("Add", (3, 4)), "mixes the samples"),
    "softmax of a batch": (Model(4, batch=3).add("Softmax", axis=0), "mixes the samples"),
    "places of maxima": (
        Model(1, 4).add("MaxPool", kernel_shape=[2], outputs=2).then("t0_1"),
        "first output",
    ),
    "two matrices": (Model(2, 2).add("MatMul", "x"), "both depend on the samples"),
    "huge": (Model(1).add("Expand", [1 << 20, 1 << 20]), "no tensor of"),
    "empty": (Model(4).add("Slice", [2], [2], [1]), "is empty"),
    "cycle": (Model(1).add("Add", "t1").add("Relu"), "cycle"),
    "nothing": (Model(1).add("Add", "y"), "nothing computes 'y'"),
    "logarithm": (Model(4).add("Log"), "no numbers"),
    "real for whole": (Model(4, kind=TensorProto.INT32).add("Relu"), "whole numbers"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_would_be_wrong_is_refused(program, name):
    model, cause = REFUSED[name]
    assert cause in refusal(program, model)


def test_a_sample_that_calibration_has_missed_may_have_no_answer(program):
    path, source = Model(1).add("Sqrt").save(program), program.save("in.npy", [[4], [-1]])
    message = program.error(path, input=source, calibration_samples=1)
    assert "for sample 1, an output is no number" in message


def test_a_file_that_is_cut_short_is_refused(program):
    path = cnn().save(program)
    path.write_bytes(path.read_bytes()[:-9])
    assert "not a whole ONNX model" in program.error(path, input=program.save("in.npy", [[1]]))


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


@pytest.mark.parametrize("shape", [(3,), (3, 2, 2)])
def test_inputs_of_very_different_scales_get_steps_of_their_own(program, shape):
    spreads = np.float32([20_000, 12, 0.1])
    model = Model(*shape)
    if len(shape) == 1:
        model.add("Div", spreads).add("MatMul", (3, 4))
    else:
        model.add("Conv", np.tile(1 / spreads[:, None, None], (2, 1, 2, 1)))
    inputs = (model.inputs().T * spreads[:, None]).T
    result = run_model(program, model, inputs).result
    assert result["steps"]["input"] == [2**15 / 2048, 2**4 / 2048, 2**-3 / 2048]
    assert relative_error(result, exact(model.save(program), inputs)) < 0.005


def test_inputs_share_a_step_while_that_does_no_harm(program):
    model = Model(2).add("MatMul", np.float32([[1], [1]]))
    result = run_model(program, model, model.inputs() * np.float32([1, 1e-3])).result
    assert result["steps"]["input"] == 1 / 2048


def test_a_rare_large_sample_finds_room_and_costs_the_others_little(program):
    model = Model(4).add("MatMul", (4, 2)).add("Relu")
    inputs = np.random.default_rng(1).normal(0, 0.01, (200, 4)).astype(np.float32)
    inputs[77] = [300, -200, 100, 50]
    outputs = run_model(program, model, inputs).result["outputs"]
    assert np.abs(outputs - exact(model.save(program), inputs)).max() < 1e-3


def test_the_measured_error_covers_every_sample_and_a_large_one_warns(program):
    model = cnn()
    inputs = np.random.default_rng(5).normal(size=(50, *model.shape)).astype(np.float32)
    expected = exact(model.save(program), inputs)
    for bits, warns in ((12, False), (4, True)):
        run = run_model(program, model, inputs, bits=bits, calibration_samples=5)
        assert run.result["measured_samples"] == 50
        assert run.result["measured_error"] == pytest.approx(
            relative_error(run.result, expected), rel=0.01
        )
        assert any("exact network" in warning for warning in run.summary["warnings"]) == warns


def test_bits_that_are_not_set_rise_until_the_error_is_small(program):
    # The difference of two nearly equal sums has lost six bits.
    model = Model(1).add("MatMul", np.float32([[1, 1 + 1 / 70]])).add("Relu")
    expected = exact(model.add("MatMul", np.float32([[-1], [1]])).save(program), model.inputs())
    assert relative_error(run_model(program, model, bits=12).result, expected) > 0.01
    result = run_model(program, model).result
    assert result["bits"] > 12
    assert result["steps"]["input"] == 2 ** (1 - result["bits"])
    assert relative_error(result, expected) < 0.005
    assert run_model(program, cnn()).result["bits"] == 12


def test_a_setting_that_chooses_no_step_warns(program):
    model = add_rounding(Model(2), 0.1, np.int8(0))
    for key, value in {"bits": 8, "calibration_samples": 2, "steps": 0.5}.items():
        warnings = run_model(program, model, **{key: value}).summary["warnings"]
        assert any(warning.endswith(f" workload.{key}.") for warning in warnings)
    assert "decides its step" in refusal(program, model, steps={"QuantizeLinear0": 1})


def test_a_calibration_table_passes_its_warnings_on(program):
    table = program.write("other.csv", "a,5,c\n1,2,3\n3,4,5\n")
    model = Model(3).add("Relu")
    as_input = program.run(model.save(program), input=table, timing="none").summary["warnings"]
    assert as_input
    assert run_model(program, model, calibration=table).summary["warnings"] == as_input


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


def add_rounding(model, scale, zero, **attributes):
    model.add("QuantizeLinear", scale, zero, **attributes)
    return model.add("DequantizeLinear", scale, zero, **attributes)


def test_a_qdq_model_keeps_its_own_steps(program):
    model = add_rounding(Model(2, 4, 4), 0.011, np.int8(20))
    levels = model.random.integers(-127, 128, (3, 2, 2, 2), dtype=np.int8)
    weights = model.node("DequantizeLinear", levels, np.float32([0.003, 0.005, 0.004]), axis=0)
    bias = model.node("DequantizeLinear", np.int32([900, -4000, 70]), 1e-4)
    add_rounding(model.add("Conv", weights, bias).add("Relu"), 0.0037, np.uint8(3))
    add_rounding(
        model.add("MaxPool", kernel_shape=[2, 2]),
        np.float32([0.02, 0.03, 0.05]),
        np.int8([1, -2, 3]),
    )
    result = run_model(program, model).result
    assert result["steps"]["input"] == np.float32(0.011)
    assert result["steps"]["QuantizeLinear6"] == np.float32(0.0037)
    assert "Relu5" not in result["steps"]
    assert relative_error(result, exact(model.save(program), model.inputs())) < 1e-5


def test_weights_of_four_bits_in_blocks_are_read(program):
    model = Model(4, opset=21)
    model.constants.append(
        helper.make_tensor("w", TensorProto.INT4, [4, 2], [-8, 7, 1, -1, 3, 0, -5, 2])
    )
    scales = np.float32([[1, 2], [0.5, 3]])
    model.add("MatMul", model.node("DequantizeLinear", "w", scales, axis=0, block_size=2))
    expected = model.inputs() @ [[-8, 14], [1, -2], [1.5, 0], [-2.5, 6]]
    assert relative_error(run_model(program, model).result, expected) < 0.002


@pytest.mark.parametrize(
    ("zero", "bits", "attributes", "levels"),
    [
        (0, 3, {"signed": 1, "narrow": 0}, [-4, -1, 0, 2, 3]),
        (0, 3, {"signed": 1, "narrow": 1, "rounding_mode": "FLOOR"}, [-3, -2, 0, 2, 3]),
        (1, 3, {"signed": 0, "narrow": 1}, [-1, -1, 0, 3, 5]),
        (0, 1, {"signed": 1, "narrow": 0}, [-1, -1, 1, 1, 1]),
    ],
)
def test_qonnx_rounds_as_it_is_specified(program, zero, bits, attributes, levels):
    domain = "qonnx.custom_op.general"
    model = Model(5).add("Quant", 0.5, float(zero), float(bits), domain=domain, **attributes)
    result = run_model(program, model, [[-9, -0.6, 0.1, 1.25, 9]]).result
    assert result["outputs"] == [[level / 2 for level in levels]]
    assert result["steps"]["Quant0"] == 0.5


def with_every_kind_of_layer():
    model = Model(4, 4, 2).add("Transpose", perm=[0, 3, 1, 2]).add("Conv", (3, 2, 3, 3))
    model.add("PRelu", (3, 1, 1)).add("ConvTranspose", (3, 2, 2, 2), strides=[2, 2]).add("Gelu")
    add_rounding(model.add("Mul", model.node("ReduceMean", model.last, [1])), 0.002, np.int8(0))
    model.add("Reshape", [2, 1, 16]).add("GRU", (1, 9, 16), (1, 9, 3), hidden_size=3)
    return model.add("Softmax")


def test_the_new_layers_spike_alike_on_every_chip(program):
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


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"version https://git-lfs.example/spec/v1\n", "a Git LFS pointer"),
        (b"<!DOCTYPE html><html></html>", "a web page"),
        (b'\x02\0\0\0\0\0\0\0{"w":{}}', "a safetensors checkpoint"),
        (b"", "is empty"),
    ],
)
def test_another_file_in_a_models_place_is_named(program, content, kind):
    (program.folder / "m.onnx").write_bytes(content)
    assert kind in program.error("m.onnx", input=program.save("in.npy", [[1.0]]))


def test_a_model_in_the_inputs_place_is_named(program):
    model = Model(1).add("Relu").save(program)
    assert "probably an ONNX model" in program.error(model, input=model)


def test_a_sigmoid_that_calibration_saw_only_near_zero_can_reach_one(program):
    calibration = program.save("calibration.npy", [[-40.0], [-41.0]])
    run = run_model(program, Model(1).add("Sigmoid"), [[-40], [40]], calibration=calibration)
    assert np.ravel(run.result["outputs"]) == pytest.approx([0, 1], abs=1e-6)
