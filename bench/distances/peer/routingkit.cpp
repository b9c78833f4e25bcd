// Times RoutingKit for bench/distances, which builds and starts this program.
//
// Standard input gives the numbers of vertices and arcs, each arc as "tail head weight", the
// number of pairs, and each pair as "source target". Then each line "task count" runs one task
// on the first count pairs. The reply is the seconds taken and the sum of the finite distances.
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

  auto each_pair = [&](auto& query, bool path) {
    return [&, path](unsigned count) {
      for (unsigned i = 0; i < count; i++) {
        found.push_back(query.reset().add_source(source[i]).add_target(target[i]).run().get_distance());
        if (path) query.get_node_path();
      }
    };
  };
  std::map<std::string, std::function<void(unsigned)>> tasks{
      {"ch-build", [&](unsigned) { ch = ContractionHierarchy::build(n, tail, head, weight); ch_query.reset(ch); }},
      {"cch-customize", [&](unsigned) { metric.reset(weight).customize(); }},
      {"ch-distance", each_pair(ch_query, false)},
      {"cch-distance", each_pair(cch_query, false)},
      {"ch-path", each_pair(ch_query, true)},
      {"cch-path", each_pair(cch_query, true)},
      {"ch-table", [&](unsigned count) {
         found.resize(size_t(count) * count);  // reused from one run to the next
         ch_query.reset().pin_targets(List(target.begin(), target.begin() + count));
         for (size_t i = 0; i < count; i++) {
           ch_query.reset_source().add_source(source[i]).run_to_pinned_targets().get_distances_to_targets(&found[i * count]);
         }
       }},
  };
  std::string task;
  for (unsigned count; std::cin >> task >> count;) {
    found.clear();
    auto start = std::chrono::steady_clock::now();
    tasks.at(task)(count);
    std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    uint64_t sum = 0;
    for (unsigned d : found) sum += d == inf_weight ? 0 : d;
    std::cout << took.count() << " " << sum << std::endl;
  }
}
