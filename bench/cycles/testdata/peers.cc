// The peers of the benchmarks in this directory: Howard's algorithm in LEMON and in Boost.
//
// Standard input holds "VERTICES ARCS", then "FROM TO WEIGHT TOKENS" for each arc, then
// requests. Each request names a solver, and is answered with "SECONDS VALUE". Both
// libraries get their compressed graph type, and building it is not timed.
#include <lemon/howard_mmc.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/howard_cycle_ratio.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <string>
#include <type_traits>
#include <vector>

struct Arc {
  int from, to;
  double weight, tokens;
};

using Lemon = lemon::StaticDigraph;
using Boost = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Arc>;

template <typename Weights>
double lemonMean(const Lemon& graph, const Weights& weights) {
  lemon::HowardMmc<Lemon, Weights> solver(graph, weights);
  if constexpr (std::is_floating_point_v<typename Weights::Value>) {
    solver.tolerance(lemon::Tolerance<double>(1e-3));  // with the default, rounding can keep it going forever
  }
  const int iterationLimit = 5000;
  if (solver.findCycleMean(iterationLimit) != solver.OPTIMAL) return NAN;
  solver.findCycle();
  return solver.cycleMean();
}

double boostRatio(const Boost& graph) {
  std::vector<Boost::edge_descriptor> cycle;
  return boost::minimum_cycle_ratio(graph, get(boost::vertex_index, graph), get(&Arc::weight, graph),
                                    get(&Arc::tokens, graph), &cycle);
}

int main() {
  std::ios::sync_with_stdio(false);
  int vertices, count;
  std::cin >> vertices >> count;
  std::vector<Arc> arcs(count);
  for (Arc& arc : arcs) std::cin >> arc.from >> arc.to >> arc.weight >> arc.tokens;
  std::stable_sort(arcs.begin(), arcs.end(), [](const Arc& a, const Arc& b) { return a.from < b.from; });
  std::vector<std::pair<int, int>> ends;
  for (const Arc& arc : arcs) ends.emplace_back(arc.from, arc.to);

  Lemon lemonGraph;
  lemonGraph.build(vertices, ends.begin(), ends.end());
  Lemon::ArcMap<int> integers(lemonGraph);
  Lemon::ArcMap<double> floats(lemonGraph);
  for (int k = 0; k < count; k++) {
    integers[Lemon::arc(k)] = static_cast<int>(arcs[k].weight);
    floats[Lemon::arc(k)] = arcs[k].weight;
  }
  Boost boostGraph(boost::edges_are_sorted, ends.begin(), ends.end(), arcs.begin(), vertices);

  for (std::string request; std::cin >> request;) {
    auto start = std::chrono::steady_clock::now();
    double value = request == "lemon-int32"     ? lemonMean(lemonGraph, integers)
                   : request == "lemon-float64" ? lemonMean(lemonGraph, floats)
                                                : boostRatio(boostGraph);
    std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::printf("%.9f %.17g\n", elapsed.count(), value);
    std::fflush(stdout);
  }
}
