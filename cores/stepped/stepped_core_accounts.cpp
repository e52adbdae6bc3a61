// A core with linear input costs adds its input up in accounts, and is charged for it later.

#include "cores/stepped/stepped_core.hpp"

namespace spikeloom {
namespace {

IntegrationWork work_in(const LinearAccount<6>::Amounts& amounts, std::size_t first) {
  return {amounts[first], amounts[first + 1], amounts[first + 2]};
}

}  // namespace

void SteppedCore::open_accounts() {
  Meter unused(Owner{});
  sync_account_.learn_rates([&](const LinearAccount<2>::Amounts& traffic) {
    return charge_receiving(unused, {traffic[0], traffic[1]}).cycles;
  });
  for (const PopulationId source : run().network.populations().ids()) {
    spike_accounts_.add(sync_account_);
    for (const auto& of_pass : projections_) {
      for (const InputProjection& incoming : of_pass[source]) {
        incoming.account.learn_rates([&](const LinearAccount<6>::Amounts& amounts) {
          const Integration job =
              describe_integration(incoming, source, 0, work_in(amounts, 0), work_in(amounts, 3));
          return charge_integrating(unused, job).cycles;
        });
      }
    }
  }
}

void SteppedCore::settle_accounts() {
  if (!has_accounts_) {
    return;
  }
  const auto charge_traffic = [this](LinearAccount<2>& account, std::optional<PopulationId> layer) {
    if (!account.empty()) {
      const auto [packets, flits] = account.take_totals();
      charge_receiving(meters_[layer], {packets, flits});
    }
  };
  charge_traffic(sync_account_, std::nullopt);
  for (const PopulationId source : spike_accounts_.ids()) {
    charge_traffic(spike_accounts_[source], source);
    for (const auto& of_pass : projections_) {
      for (const InputProjection& incoming : of_pass[source]) {
        const LinearAccount<6>::Amounts totals = incoming.account.take_totals();
        charge_integrating(
            meter_of(incoming.resident),
            describe_integration(incoming, source, 0, work_in(totals, 0), work_in(totals, 3)));
      }
    }
  }
}

}  // namespace spikeloom
