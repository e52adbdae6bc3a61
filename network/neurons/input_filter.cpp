#include "network/neurons/input_filter.hpp"

namespace spikeloom {
namespace {

class FilteredKernel : public NeuronKernel {
 public:
  FilteredKernel(std::unique_ptr<NeuronKernel> inner, InputFilter filter, NeuronSet neurons)
      : inner_(std::move(inner)), filter_(std::move(filter)), neurons_(std::move(neurons)) {}

  void start(const KernelContext& context) override { inner_->start(context); }

  std::size_t score(Step step, const NeuronInputs& inputs) override {
    const std::size_t scored = inner_->score(step, inputs);
    if (scored > 0) {
      inner_->filter_scores([&](std::span<const std::uint32_t> neurons, std::span<double> scores) {
        filter_({step, neurons_, neurons, scores});
      });
    }
    return scored;
  }

  bool filter_scores(const ScoreFilter& filter) override { return inner_->filter_scores(filter); }
  std::uint64_t answer(Step step, std::span<const std::uint32_t> query, Reply& reply) override {
    return inner_->answer(step, query, reply);
  }
  std::uint64_t learn(Step step, const NeuronInputs& inputs,
                      std::span<const Firing> fired) override {
    return inner_->learn(step, inputs, fired);
  }

  std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) override {
    sums_.assign(inputs.input.begin(), inputs.input.end());
    filter_({step, neurons_, inputs.neurons, sums_});
    NeuronInputs filtered = inputs;
    filtered.input = sums_;
    return inner_->evaluate(step, filtered, fired);
  }

  double state(std::size_t variable, std::uint32_t neuron) const override {
    return inner_->state(variable, neuron);
  }
  std::span<const std::uint8_t> restless() const override { return inner_->restless(); }
  bool is_self_contained() const override {
    return is_self_contained_hook(filter_) && inner_->is_self_contained();
  }
  PlasticWork plastic_work() const override { return inner_->plastic_work(); }
  std::vector<double> save() const override { return inner_->save(); }

 private:
  std::unique_ptr<NeuronKernel> inner_;
  InputFilter filter_;
  NeuronSet neurons_;
  std::vector<double> sums_;
};

class FilteredModel : public NeuronModel {
 public:
  FilteredModel(std::shared_ptr<const NeuronModel> inner, InputFilter filter)
      : NeuronModel(inner->traits()), inner_(std::move(inner)), filter_(std::move(filter)) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& parameters,
                                            const NeuronSet& neurons) const override {
    return std::make_unique<FilteredKernel>(inner_->make_kernel(parameters, neurons), filter_,
                                            neurons);
  }

  std::unique_ptr<Selector> make_selector() const override { return inner_->make_selector(); }

 private:
  std::shared_ptr<const NeuronModel> inner_;
  InputFilter filter_;
};

}  // namespace

std::shared_ptr<const NeuronModel> with_input_filter(std::shared_ptr<const NeuronModel> model,
                                                     InputFilter filter) {
  return std::make_shared<FilteredModel>(std::move(model), std::move(filter));
}

}  // namespace spikeloom
