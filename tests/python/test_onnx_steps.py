"""The steps of an ONNX model's layers, and the error that they leave."""

import numpy as np
import pytest
from onnx import TensorProto, helper

from onnx_models import (
    Model,
    add_rounding,
    cnn,
    exact,
    refusal,
    relative_error,
    run_model,
)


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


def test_a_sigmoid_that_calibration_saw_only_near_zero_can_reach_one(program):
    calibration = program.save("calibration.npy", [[-40.0], [-41.0]])
    run = run_model(program, Model(1).add("Sigmoid"), [[-40], [40]], calibration=calibration)
    assert np.ravel(run.result["outputs"]) == pytest.approx([0, 1], abs=1e-6)
