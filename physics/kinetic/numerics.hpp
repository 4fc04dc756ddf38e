// The dense algebra and the Gauss rules that the kinetic solver needs.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace knudsen::kinetic {

/// Stored row by row, and zero at first.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns), values_(rows * columns) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] double* operator[](std::size_t row) { return values_.data() + row * columns_; }
  [[nodiscard]] const double* operator[](std::size_t row) const { return values_.data() + row * columns_; }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

/// X such that `system` X = `right`.
Matrix solve_dense(const Matrix& system, const Matrix& right);

struct GaussPoint {
  double at;
  double weight;
};
using GaussRule = std::vector<GaussPoint>;

/// For the mean over [0, 1].
GaussRule uniform_rule(std::size_t count);
/// For the mean over the speeds c of a Maxwellian, whose weight is c^(dimensions − 1) exp(−c²).
GaussRule maxwell_speed_rule(std::size_t count, int dimensions);

/// Of each node's value in the polynomial through them all.
template <std::size_t Count>
std::array<double, Count> lagrange_weights(const std::array<double, Count>& nodes, double at) {
  std::array<double, Count> weights{};
  for (std::size_t i = 0; i < Count; ++i) {
    weights[i] = 1;
    for (std::size_t j = 0; j < Count; ++j) {
      if (j != i) weights[i] *= (at - nodes[j]) / (nodes[i] - nodes[j]);
    }
  }
  return weights;
}

}  // namespace knudsen::kinetic
