#include "workloads/imported/detail/amended_answer.hpp"

namespace spikeloom {

namespace {

class AmendingDriver : public Driver {
 public:
  AmendingDriver(std::unique_ptr<Driver> inner, std::function<void(Answer&)> amend)
      : inner_(std::move(inner)), amend_(std::move(amend)) {}

  std::uint64_t sample_count() const override { return inner_->sample_count(); }
  Sample sample(std::uint64_t index) override { return inner_->sample(index); }
  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override {
    inner_->observe(population, step, spikes);
  }

  Answer answer() const override {
    Answer answer = inner_->answer();
    amend_(answer);
    return answer;
  }

 private:
  std::unique_ptr<Driver> inner_;
  std::function<void(Answer&)> amend_;
};

}  // namespace

void amend_answers(Workload& workload, std::function<void(Answer&)> amend) {
  workload.make_driver = [inner = std::move(workload.make_driver),
                          amend = std::move(amend)](std::uint64_t seed) {
    return std::make_unique<AmendingDriver>(inner(seed), amend);
  };
}

}  // namespace spikeloom
