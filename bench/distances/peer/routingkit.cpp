// Times RoutingKit for bench/distances, which builds and starts this program.
//
// Standard input gives the numbers of vertices and arcs, each arc as "tail head weight", the
// number of pairs, and each pair as "source target". Then each line "task count repeats" repeats a
// task on consecutive groups of count pairs. The reply is the seconds taken and the sum of the
// finite distances.
#include <metis.h>
#include <routingkit/contraction_hierarchy.h>
#include <routingkit/customizable_contraction_hierarchy.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <iostream>
#include <map>
#include <set>

using namespace RoutingKit;
using List = std::vector<unsigned>;

// RoutingKit's own nested dissection needs coordinates, which the graphs lack.
static List metis_order(unsigned n, const List& tail, const List& head) {
  std::vector<std::set<idx_t>> around(n);
  for (size_t k = 0; k < tail.size(); k++) {
    if (tail[k] != head[k]) {
      around[tail[k]].insert(head[k]);
      around[head[k]].insert(tail[k]);
    }
  }
  std::vector<idx_t> start{0}, neighbours, order(n), rank(n);
  for (const auto& list : around) {
    neighbours.insert(neighbours.end(), list.begin(), list.end());
    start.push_back(neighbours.size());
  }
  idx_t count = n;
  METIS_NodeND(&count, start.data(), neighbours.data(), nullptr, nullptr, order.data(), rank.data());
  return List(order.begin(), order.end());
}

int main() {
  std::ios::sync_with_stdio(false);
  unsigned n, m, pairs;
  std::cin >> n >> m;
  List tail(m), head(m), weight(m);
  for (unsigned k = 0; k < m; k++) std::cin >> tail[k] >> head[k] >> weight[k];
  std::cin >> pairs;
  List source(pairs), target(pairs), found;
  for (unsigned i = 0; i < pairs; i++) std::cin >> source[i] >> target[i];

  CustomizableContractionHierarchy cch(metis_order(n, tail, head), tail, head);
  CustomizableContractionHierarchyMetric metric(cch, weight);
  metric.customize();
  CustomizableContractionHierarchyQuery cch_query(metric);
  ContractionHierarchy ch;
  ContractionHierarchyQuery ch_query;

  auto one_pair = [&](auto& query, bool path) {
    return [&, path](unsigned first, unsigned) {
      found[0] = query.reset().add_source(source[first]).add_target(target[first]).run().get_distance();
      if (path) query.get_node_path();
    };
  };
  std::map<std::string, std::function<void(unsigned, unsigned)>> tasks{
      {"ch-build", [&](auto...) { ch = ContractionHierarchy::build(n, tail, head, weight); ch_query.reset(ch); }},
      {"cch-customize", [&](auto...) { metric.reset(weight).customize(); }},
      {"ch-distance", one_pair(ch_query, false)},
      {"cch-distance", one_pair(cch_query, false)},
      {"ch-path", one_pair(ch_query, true)},
      {"cch-path", one_pair(cch_query, true)},
      {"ch-table", [&](unsigned first, unsigned count) {
         ch_query.reset().pin_targets(List(&target[first], &target[first] + count));
         for (size_t i = 0; i < count; i++) {
           ch_query.reset_source().add_source(source[first + i]).run_to_pinned_targets().get_distances_to_targets(&found[i * count]);
         }
       }},
  };
  std::string name;
  for (unsigned count, repeats; std::cin >> name >> count >> repeats;) {
    const auto& task = tasks.at(name);
    found.assign(size_t(count) * count, 0);  // outside the timing, whereas our side allocates within it
    std::chrono::duration<double> took{};
    uint64_t sum = 0;
    for (unsigned k = 0; k < repeats; k++) {
      auto start = std::chrono::steady_clock::now();
      task(k * count, count);
      took += std::chrono::steady_clock::now() - start;
      for (unsigned d : found) sum += d == inf_weight ? 0 : d;
    }
    std::cout << took.count() << " " << sum << std::endl;
  }
}
