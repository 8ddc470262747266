// The peer: what a careful C++ programmer would write with nanoflann. It lists a window's responses, selects the k+1
// largest with std::nth_element, and averages their logarithms.
//
// usage: nanoflann_peer FOLDER N AXES POINTS K FRACTION ESTIMATORS BOX SCAN
// FOLDER holds rows.f64 and queries.f64 (row by row, in units of h) and y.f64. The answers go to peer.f64: m, threshold
// and each estimate, point by point. BOX=1 means Chebyshev windows; SCAN=1 tests every row and uses no tree.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <memory>
#include <nanoflann.hpp>
#include <string>
#include <vector>

namespace {

constexpr double kRadius = 1 + 1e-9;
constexpr int kLeafSize = 64;
constexpr int kRepeats = 5;

struct Job {
  std::string folder;
  size_t n, points;
  int k;
  double fraction;
  int estimators;
  bool box, scan;
};

std::vector<double> Read(const std::string& path, size_t count) {
  std::vector<double> values(count);
  std::ifstream file(path, std::ios::binary);
  file.exceptions(std::ios::failbit);
  file.read(reinterpret_cast<char*>(values.data()), count * sizeof(double));
  return values;
}

double BestSeconds(const std::function<void()>& work) {
  double best = INFINITY;
  for (int repeat = 0; repeat < kRepeats; repeat++) {
    auto start = std::chrono::steady_clock::now();
    work();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

template <int Axes>
struct Rows {
  std::vector<double> x, y;
  size_t kdtree_get_point_count() const { return y.size(); }
  double kdtree_get_pt(size_t row, size_t axis) const { return x[row * Axes + axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box&) const { return false; }
};

// Keeps responses only. nanoflann has no Chebyshev metric, so a box is searched as the ball around it.
template <int Axes, bool Box>
struct Collector {
  const Rows<Axes>& rows;
  const double* point;
  std::vector<double>& window;
  double worstDist() const { return kRadius * kRadius * (Box ? Axes : 1); }
  bool full() const { return true; }
  bool addPoint(double, size_t row) {
    for (int axis = 0; Box && axis < Axes; axis++)
      if (std::abs(rows.x[row * Axes + axis] - point[axis]) > kRadius) return true;
    window.push_back(rows.y[row]);
    return true;
  }
};

// Normalised zipf, hz and opt weights at rho = -1, computed once as k is fixed.
std::vector<std::vector<double>> OtherWeights(int k) {
  std::vector<std::vector<double>> weights(3, std::vector<double>(k));
  double harmonic = 0;
  for (int i = k; i >= 1; harmonic += 1.0 / i--) {
    weights[0][i - 1] = harmonic;
    weights[1][i - 1] = -1 - 2 * std::log(double(i) / k);
    weights[2][i - 1] = 4 - 6.0 * i / k;
  }
  for (auto& w : weights) {
    double total = 0;
    for (double value : w) total += value;
    for (double& value : w) value /= total;
  }
  return weights;
}

void Estimate(const Job& job, const std::vector<std::vector<double>>& weights, std::vector<double>& z, double* out) {
  size_t k = job.k > 0 ? job.k : size_t(job.fraction * z.size() + 1e-9);
  out[0] = z.size();
  std::fill(out + 1, out + 2 + job.estimators, NAN);
  if (k < 1 || k >= z.size()) return;
  std::nth_element(z.begin(), z.begin() + k, z.end(), std::greater<>());
  out[1] = z[k];
  if (job.estimators > 1) std::sort(z.begin(), z.begin() + k, std::greater<>());

  double sum = 0;
  for (size_t i = 0; i <= k; i++) sum += z[i] = std::log(z[i] / out[1]);
  out[2] = sum / k;
  for (int e = 1; e < job.estimators; e++) {
    out[2 + e] = 0;
    for (size_t i = 0; i < k; i++) out[2 + e] += weights[e - 1][i] * (i + 1) * (z[i] - z[i + 1]);
  }
}

template <int Axes, bool Box>
void Run(const Job& job) {
  using Tree = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Rows<Axes>>, Rows<Axes>, Axes>;
  const Rows<Axes> given{Read(job.folder + "/rows.f64", job.n * Axes), Read(job.folder + "/y.f64", job.n)};
  const std::vector<double> queries = Read(job.folder + "/queries.f64", job.points * Axes);

  // The build time is that of one tree. Copying the rows into its order, which speeds up queries, is not charged.
  Rows<Axes> rows = given;
  std::unique_ptr<Tree> tree;
  double build = BestSeconds([&] { if (!job.scan) tree = std::make_unique<Tree>(Axes, rows, kLeafSize); });
  for (size_t i = 0; !job.scan && i < job.n; i++) {
    std::copy_n(&given.x[tree->vAcc[i] * Axes], Axes, &rows.x[i * Axes]);
    rows.y[i] = given.y[tree->vAcc[i]];
    tree->vAcc[i] = i;
  }

  const auto weights = OtherWeights(job.k);
  std::vector<double> window, answers(job.points * (2 + job.estimators));
  double query = BestSeconds([&] {
    for (size_t p = 0; p < job.points; p++) {
      window.clear();
      Collector<Axes, Box> collector{rows, &queries[p * Axes], window};
      if (!job.scan) tree->findNeighbors(collector, collector.point, nanoflann::SearchParams(32, 0, false));
      for (size_t row = 0; job.scan && row < job.n; row++) {
        double distance = 0;
        for (int axis = 0; axis < Axes; axis++) {
          double gap = rows.x[row * Axes + axis] - collector.point[axis];
          distance += gap * gap;
        }
        if (distance <= collector.worstDist()) collector.addPoint(distance, row);
      }
      Estimate(job, weights, window, &answers[p * (2 + job.estimators)]);
    }
  });

  std::ofstream(job.folder + "/peer.f64", std::ios::binary)
      .write(reinterpret_cast<const char*>(answers.data()), answers.size() * sizeof(double));
  std::printf("build=%.9g point=%.9g\n", build, query / job.points);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 10) return std::fputs("see the top of nanoflann_peer.cpp for the arguments\n", stderr), 2;
  Job job{argv[1], std::stoul(argv[2]), std::stoul(argv[4]), std::stoi(argv[5]), std::stod(argv[6]),
          std::stoi(argv[7]), argv[8][0] == '1', argv[9][0] == '1'};
  int axes = std::stoi(argv[3]);
  if (job.box && axes == 2) Run<2, true>(job);
  else if (job.box) return std::fputs("boxes are compiled for two axes only\n", stderr), 2;
  else if (axes == 1) Run<1, false>(job);
  else if (axes == 2) Run<2, false>(job);
  else if (axes == 3) Run<3, false>(job);
  else if (axes == 5) Run<5, false>(job);
  else if (axes == 20) Run<20, false>(job);
  else return std::fputs("the peer is compiled for 1, 2, 3, 5 and 20 axes\n", stderr), 2;
}
