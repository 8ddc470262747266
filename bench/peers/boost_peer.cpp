// The peer of the live sample: Boost's rtree over the newest rows, which removes as it inserts, and std::nth_element.
// usage: boost_peer FOLDER ROWS KEEP H K BURST QUERIES SCAN
// After each BURST rows, once the window is full, it answers the next QUERIES points. With SCAN it keeps no tree.
#include <algorithm>
#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

namespace geometry = boost::geometry;
using Point = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Row = std::pair<Point, double>;
using Clock = std::chrono::steady_clock;

static std::vector<double> read(const std::string& path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<double> values(file.tellg() / sizeof(double));
    file.seekg(0).read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
    return values;
}

// Adds m, the threshold and Hill's estimate to the answers.
static void answer(double* window, size_t m, size_t k, std::vector<double>& answers) {
    double threshold = NAN, hill = NAN;
    if (m > k) {
        std::nth_element(window, window + k, window + m, std::greater<>());
        threshold = window[k];
        double sum = 0;
        for (size_t i = 0; i < k; i++) sum += std::log(window[i]);
        hill = sum / k - std::log(threshold);
    }
    answers.insert(answers.end(), {double(m), threshold, hill});
}

int main(int, char** arguments) {
    const std::string folder = arguments[1];
    const size_t n = std::stoul(arguments[2]), keep = std::stoul(arguments[3]), k = std::stoul(arguments[5]);
    const size_t burst = std::stoul(arguments[6]), queries = std::stoul(arguments[7]);
    const double reach = std::stod(arguments[4]) * (1 + 1e-9);
    const bool scan = std::stoi(arguments[8]);
    const std::vector<double> x = read(folder + "/x.f64"), y = read(folder + "/y.f64");
    const std::vector<double> points = read(folder + "/points.f64");
    const auto row = [&](size_t i) { return Row(Point(x[i], x[n + i]), y[i]); };

    geometry::index::rtree<Row, geometry::index::quadratic<16>> tree;
    std::vector<double> window(keep + 1), answers;
    std::chrono::duration<double> appending{}, querying{};
    const double* point = points.data();
    for (size_t end = burst; end <= n; end += burst) {
        const auto start = Clock::now();
        for (size_t i = end - burst; i < end && !scan; i++) {
            if (i >= keep) tree.remove(row(i - keep));
            tree.insert(row(i));
        }
        const auto appended = Clock::now();
        for (size_t query = 0; query < queries && end >= keep; query++, point += 2) {
            size_t m = 0;
            const auto collect = [&, east = point[0], north = point[1]](const Row& found) {
                const double a = found.first.get<0>() - east, b = found.first.get<1>() - north;
                window[m] = found.second;
                m += a * a + b * b <= reach * reach;
            };
            const geometry::model::box<Point> box(
                {point[0] - reach, point[1] - reach}, {point[0] + reach, point[1] + reach});
            if (scan) for (size_t i = end - keep; i < end; i++) collect(row(i));
            else tree.query(geometry::index::intersects(box), boost::make_function_output_iterator(collect));
            answer(window.data(), m, k, answers);
        }
        appending += appended - start;
        querying += Clock::now() - appended;
    }

    std::ofstream(folder + "/peer.f64", std::ios::binary)
        .write(reinterpret_cast<const char*>(answers.data()), answers.size() * sizeof(double));
    std::printf("append=%g point=%g\n", appending.count() / n, querying.count() / (answers.size() / 3));
}
