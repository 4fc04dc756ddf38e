#include "physics/kinetic/numerics.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include <cmath>

namespace knudsen::kinetic {
namespace {

Eigen::Index eigen_size(std::size_t size) { return static_cast<Eigen::Index>(size); }

/// Golub and Welsch: the rule of a weight of unit mass, from the recurrence of its orthonormal polynomials.
GaussRule rule_from_recurrence(const Eigen::VectorXd& diagonal, const Eigen::VectorXd& beside) {
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(diagonal, beside.head(diagonal.size() - 1));
  GaussRule rule;
  for (Eigen::Index i = 0; i < diagonal.size(); ++i) {
    rule.push_back({solver.eigenvalues()[i], std::pow(solver.eigenvectors()(0, i), 2)});
  }
  return rule;
}

}  // namespace

Matrix solve_dense(const Matrix& system, const Matrix& right) {
  using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const Eigen::Index size = eigen_size(system.rows());
  const Eigen::Index count = eigen_size(right.columns());
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors(Eigen::Map<const RowMajor>(system[0], size, size));
  const Eigen::MatrixXd solution = factors.solve(Eigen::Map<const RowMajor>(right[0], size, count));
  Matrix result(right.rows(), right.columns());
  Eigen::Map<RowMajor>(result[0], size, count) = solution;
  return result;
}

GaussRule uniform_rule(std::size_t count) {
  Eigen::VectorXd beside(eigen_size(count));
  for (Eigen::Index i = 0; i < beside.size(); ++i) {
    const auto n = static_cast<double>(i + 1);
    beside[i] = n / (2 * std::sqrt(4 * n * n - 1));
  }
  return rule_from_recurrence(Eigen::VectorXd::Constant(beside.size(), 0.5), beside);
}

// The recurrence has no closed form, so the Lanczos process finds it on a fine sample of the weight.
GaussRule maxwell_speed_rule(std::size_t count, int dimensions) {
  constexpr double fastest = 11;
  static const GaussRule sample = uniform_rule(100);
  Eigen::VectorXd speed(eigen_size(sample.size()));
  Eigen::VectorXd current(speed.size());
  for (Eigen::Index i = 0; const auto& [at, weight] : sample) {
    const double c = fastest * at;
    speed[i] = c;
    current[i++] = std::sqrt(weight * std::pow(c, dimensions - 1) * std::exp(-c * c));
  }
  current.normalize();

  Eigen::VectorXd diagonal(eigen_size(count));
  Eigen::VectorXd beside(diagonal.size());
  Eigen::VectorXd previous = Eigen::VectorXd::Zero(speed.size());
  for (Eigen::Index i = 0; i < diagonal.size(); ++i) {
    Eigen::VectorXd next = speed.cwiseProduct(current) - previous;
    diagonal[i] = next.dot(current);
    next -= diagonal[i] * current;
    beside[i] = next.norm();
    previous = beside[i] * current;
    current = next / beside[i];
  }
  return rule_from_recurrence(diagonal, beside);
}

}  // namespace knudsen::kinetic
