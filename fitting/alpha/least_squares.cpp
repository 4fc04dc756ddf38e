#include "fitting/alpha/least_squares.hpp"

#include <Eigen/Cholesky>
#include <ceres/crs_matrix.h>
#include <ceres/dynamic_numeric_diff_cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#include <glog/logging.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <numeric>
#include <utility>

#include "fitting/alpha/alpha.hpp"

namespace knudsen {
namespace {

struct BlockFunctor {
  const ResidualBlock* block;
  std::size_t parameter_count;

  bool operator()(const double* const* parameters, double* residuals) const {
    const std::span<double> values(residuals, block->size);
    block->evaluate({parameters[0], parameter_count}, values);
    return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
  }
};

void add_residual_block(ceres::Problem& problem, const ResidualBlock& block,
                        std::vector<double>& parameters) {
  // Each takes ownership of the last.
  auto functor = std::make_unique<BlockFunctor>(BlockFunctor{&block, parameters.size()});
  auto cost = std::make_unique<ceres::DynamicNumericDiffCostFunction<BlockFunctor>>(functor.release());
  cost->AddParameterBlock(static_cast<int>(parameters.size()));
  cost->SetNumResiduals(static_cast<int>(block.size));
  problem.AddResidualBlock(cost.release(), nullptr, parameters.data());
}

ceres::Solver::Options quiet_solver_options(double tolerance) {
  // Ceres logs through glog whatever its options say; its failures reach users as our messages.
  static std::once_flag once;
  std::call_once(once, [] { FLAGS_minloglevel = google::GLOG_FATAL; });
  ceres::Solver::Options options;
  options.logging_type = ceres::SILENT;
  options.linear_solver_type = ceres::DENSE_QR;
  options.max_num_iterations = 200;
  options.initial_trust_region_radius = 1e8;
  options.function_tolerance = tolerance;
  options.gradient_tolerance = 1e-15;
  options.parameter_tolerance = 1e-11;
  return options;
}

Eigen::MatrixXd dense_jacobian(const ceres::CRSMatrix& sparse) {
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(sparse.num_rows, sparse.num_cols);
  for (std::size_t row = 0; row + 1 < sparse.rows.size(); ++row) {
    for (auto k = static_cast<std::size_t>(sparse.rows[row]); std::cmp_less(k, sparse.rows[row + 1]); ++k) {
      dense(static_cast<Eigen::Index>(row), sparse.cols[k]) = sparse.values[k];
    }
  }
  return dense;
}

std::vector<std::vector<double>> columns_of(const Eigen::MatrixXd& matrix) {
  std::vector<std::vector<double>> columns;
  for (Eigen::Index i = 0; i < matrix.cols(); ++i) {
    columns.emplace_back(matrix.col(i).data(), matrix.col(i).data() + matrix.rows());
  }
  return columns;
}

}  // namespace

double LeastSquares::chi2() const {
  return std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0);
}

std::optional<LeastSquares> solve_least_squares(const std::vector<ResidualBlock>& blocks,
                                                std::vector<double> start, double tolerance) {
  if (start.empty() || blocks.empty()) return std::nullopt;
  LeastSquares result{.parameters = std::move(start)};
  ceres::Problem problem;
  for (const ResidualBlock& block : blocks) add_residual_block(problem, block, result.parameters);
  ceres::Solver::Summary summary;
  ceres::Solve(quiet_solver_options(tolerance), &problem, &summary);
  ceres::CRSMatrix sparse;
  if (summary.termination_type != ceres::CONVERGENCE ||
      !problem.Evaluate({}, nullptr, &result.residuals, nullptr, &sparse)) {
    throw FitError("the joint fit does not converge; check each run or row on its own");
  }

  const Eigen::MatrixXd jacobian = dense_jacobian(sparse);
  const Eigen::MatrixXd normal = jacobian.transpose().lazyProduct(jacobian);
  const Eigen::LLT<Eigen::MatrixXd> factors(normal);
  if (factors.info() != Eigen::Success) return std::nullopt;
  const Eigen::MatrixXd covariance = factors.solve(Eigen::MatrixXd::Identity(normal.rows(), normal.cols()));
  for (Eigen::Index i = 0; i < normal.rows(); ++i) {
    if (!(normal(i, i) * covariance(i, i) < 1e10)) return std::nullopt;  // the variance inflation factor
  }
  result.covariance = columns_of(covariance);
  result.influence = columns_of(-jacobian.lazyProduct(covariance));
  return result;
}

}  // namespace knudsen
