// The types of release 0.1.0 that have other names now. Every released include path brings these.
#pragma once

#include <vector>

namespace spikeloom {

struct BottleneckInfo;
class CounterBank;
class CounterMemory;
class KWinners;
struct NeuronInputs;
struct OutputRoute;
class RankPartition;
class TemporaryFile;
struct Threshold;
struct WeightBlock;
class WeightBlockList;
struct WeightBlockStrides;
struct WorkCost;

using Arena = CounterMemory;
using Contest = KWinners;
using Draft = TemporaryFile;
using Drive = NeuronInputs;
using Effort = WorkCost;
using Outlet = OutputRoute;
using Partition = RankPartition;
using Patch = WeightBlock;
using PatchList = WeightBlockList;
using PatchStrides = WeightBlockStrides;
using Shard = CounterBank;
using Strain = BottleneckInfo;
using Verdict = Threshold;

void remove_drafts_when_interrupted();

template <typename Tag>
class Index;
template <typename Id, typename Item>
class IndexedVector;
using Homes = IndexedVector<Index<struct PopulationTag>, std::vector<Index<struct TileTag>>>;

namespace optimise {
struct LayerGroup;
using Stack = LayerGroup;
}  // namespace optimise

}  // namespace spikeloom
