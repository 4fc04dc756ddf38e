// The linearised S-model round a plate, c·∇h = δ (Σ φ_k ⟨φ_k h⟩ − h), in discrete velocities.
//
// One octant is cut into boxes that widen away from the plate's faces. A sweep carries h through them by the
// diamond difference, which conserves mass, momentum and energy, and GMRES finds the moments that it returns
// unchanged.
#include <Eigen/Core>

#include <cmath>
#include <numbers>
#include <stdexcept>
#include <unsupported/Eigen/IterativeSolvers>
#include <vector>

#include "physics/kinetic/numerics.hpp"
#include "plate.hpp"

namespace knudsen::plate_table {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::VectorXd;

/// Density, temperature, and three components each of the velocity and the heat flow.
constexpr Index moment_total = 8;
using MomentBasis = Eigen::Matrix<double, Eigen::Dynamic, moment_total>;

/// A cube conducts from its centre as a sphere of this many half-edges does: 2 over Madelung's constant.
constexpr double cube_radius = 1.1444;

/// Widths that fill a length, and grow by a constant factor.
std::vector<double> graded_widths(double length, double refinement) {
  const double first = 0.04 / refinement;
  const double growth = std::pow(1.3, 1 / refinement);
  const double count = std::ceil(std::log1p(length * (growth - 1) / first) / std::log(growth));
  std::vector<double> widths(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < widths.size(); ++i) {
    widths[i] = length * (growth - 1) * std::pow(growth, i) / (std::pow(growth, count) - 1);
  }
  return widths;
}

struct Axis {
  ArrayXd width;
  Index solid = 0;  // how many of the first cells lie within the plate's edge

  Axis(double half_edge, double wall, double refinement) {
    const auto inner = graded_widths(half_edge, refinement);
    const auto outer = graded_widths(wall - half_edge, refinement);
    solid = std::ssize(inner);
    width.resize(solid + std::ssize(outer));
    std::copy(outer.begin(), outer.end(), std::copy(inner.rbegin(), inner.rend(), width.begin()));
  }
};

/// Those with three positive components, in units of √(2kT/m). The weights of all eight octants sum to 1.
struct Velocities {
  std::array<ArrayXd, 3> along;
  ArrayXd weight, square;

  explicit Velocities(double refinement) {
    const auto speeds = kinetic::maxwell_speed_rule(4, 3);
    const auto angles = kinetic::uniform_rule(static_cast<std::size_t>(6 * refinement));
    weight.resize(std::ssize(speeds) * std::ssize(angles) * std::ssize(angles));
    along.fill(weight);
    Index at = 0;
    for (const auto& speed : speeds) {
      for (const auto& cosine : angles) {
        for (const auto& turn : angles) {
          const double across = speed.at * std::sqrt(1 - cosine.at * cosine.at);
          along[0][at] = across * std::cos(turn.at * std::numbers::pi / 2);
          along[1][at] = across * std::sin(turn.at * std::numbers::pi / 2);
          along[2][at] = speed.at * cosine.at;
          weight[at++] = speed.weight * cosine.weight * turn.weight / 8;
        }
      }
    }
    square = along[0].square() + along[1].square() + along[2].square();
  }

  /// The φ_k. The heat flow's have a norm of 1 − Pr = 1/3, and the others of 1.
  [[nodiscard]] MomentBasis basis(const std::array<bool, 3>& outward) const {
    MomentBasis phi(weight.size(), moment_total);
    phi.col(0).setOnes();
    phi.col(1) = std::sqrt(2.0 / 3) * (square - 1.5);
    for (std::size_t k = 0; k < 3; ++k) {
      const double sign = outward[k] ? 1 : -1;
      phi.col(2 + Index(k)) = sign * std::sqrt(2.0) * along[k];
      phi.col(5 + Index(k)) = sign * std::sqrt(4.0 / 15) * along[k] * (square - 2.5);
    }
    return phi;
  }
};

/// A state holds the cells' moments and then the density that each patch of the plate emits, times the root
/// of their volume or area.
class Transport {
 public:
  Transport(const HalfEdges& plate, double wall, double delta, double alpha, double refinement)
      : axes_{Axis(plate[0], wall, refinement), Axis(plate[1], wall, refinement),
              Axis(plate[2], wall, refinement)},
        velocities_(refinement),
        delta_(delta),
        alpha_(alpha),
        size_(moment_total * cells(0) * cells(1) * cells(2)) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Axis& first = axes_[(k + 1) % 3];
      const Axis& second = axes_[(k + 2) % 3];
      for (Index i = 0; i < first.solid; ++i) {
        for (Index j = 0; j < second.solid; ++j) {
          patches_[k].push_back({i * second.width.size() + j, size_++, first.width[i] * second.width[j]});
        }
      }
      for (auto& front : fronts_[k]) {
        front.resize(velocities_.weight.size(), first.width.size() * second.width.size());
      }
    }
  }

  [[nodiscard]] Index size() const { return size_; }
  /// The share of the emitted heat that came back in the last sweep, at a warming of 1.
  [[nodiscard]] double returned() const { return returned_ / emitted_; }

  VectorXd sweep(const VectorXd& state, double warming) {
    VectorXd next = VectorXd::Zero(size_);
    returned_ = emitted_ = 0;
    // Each inward octant comes before its mirror image, which goes on from where it ended.
    for (unsigned octant = 0; octant < 8; ++octant) {
      const std::array<bool, 3> outward{(octant & 1) != 0, (octant & 2) != 0, (octant & 4) != 0};
      std::array<Front*, 3> fronts{};
      for (std::size_t k = 0; k < 3; ++k) {
        fronts[k] = &fronts_[k][(outward[(k + 1) % 3] ? 2 : 0) + (outward[(k + 2) % 3] ? 1 : 0)];
        if (outward[k]) {
          reflect(k, *fronts[k], warming, state, next);
        } else {
          fronts[k]->setZero();
        }
      }
      stream(outward, fronts, state, next);
    }
    return next;
  }

 private:
  /// h where each line of cells along an axis has been reached; a column for each line.
  using Front = Eigen::ArrayXXd;
  struct Patch {
    Index line, unknown;
    double area;
  };

  [[nodiscard]] Index cells(std::size_t axis) const { return axes_[axis].width.size(); }

  void reflect(std::size_t axis, Front& front, double warming, const VectorXd& state, VectorXd& next) {
    const ArrayXd flux = velocities_.weight * velocities_.along[axis];
    const ArrayXd energy = velocities_.square - 2;
    for (const Patch& patch : patches_[axis]) {
      auto h = front.col(patch.line);
      const double scale = std::sqrt(patch.area);
      next[patch.unknown] += scale * (flux * h).sum() / (4 * flux.sum());
      returned_ += patch.area * (flux * energy * h).sum();
      emitted_ += patch.area * (flux * energy.square()).sum();
      h = (1 - alpha_) * h + alpha_ * (state[patch.unknown] / scale + warming * energy);
    }
  }

  void stream(const std::array<bool, 3>& outward, const std::array<Front*, 3>& fronts, const VectorXd& state,
              VectorXd& next) const {
    const MomentBasis phi = velocities_.basis(outward);
    const auto& [cx, cy, cz] = velocities_.along;
    const auto in_turn = [&](std::size_t k, Index step) { return outward[k] ? step : cells(k) - 1 - step; };
    VectorXd h(phi.rows());
    for (Index step = 0; step < cells(0) * cells(1) * cells(2); ++step) {
      const Index i = in_turn(0, step / (cells(1) * cells(2)));
      const Index j = in_turn(1, step / cells(2) % cells(1));
      const Index k = in_turn(2, step % cells(2));
      if (i < axes_[0].solid && j < axes_[1].solid && k < axes_[2].solid) continue;

      const double dx = axes_[0].width[i];
      const double dy = axes_[1].width[j];
      const double dz = axes_[2].width[k];
      const double scale = std::sqrt(dx * dy * dz);
      const Index cell = moment_total * ((i * cells(1) + j) * cells(2) + k);
      auto x = fronts[0]->col(j * cells(2) + k);
      auto y = fronts[1]->col(k * cells(0) + i);
      auto z = fronts[2]->col(i * cells(1) + j);
      h.noalias() = phi * state.segment<moment_total>(cell);
      h = (delta_ / scale * h.array() + 2 / dx * cx * x + 2 / dy * cy * y + 2 / dz * cz * z) /
          (delta_ + 2 / dx * cx + 2 / dy * cy + 2 / dz * cz);
      x = 2 * h.array() - x;
      y = 2 * h.array() - y;
      z = 2 * h.array() - z;
      h.array() *= scale * velocities_.weight;
      next.segment<moment_total>(cell) += phi.transpose().lazyProduct(h);
    }
  }

  std::array<Axis, 3> axes_;
  Velocities velocities_;
  double delta_, alpha_;
  Index size_;
  std::array<std::vector<Patch>, 3> patches_;
  std::array<std::array<Front, 4>, 3> fronts_;  // by axis, and by the signs along the other two
  double returned_ = 0;
  double emitted_ = 0;
};

/// 1 − sweep, in the form that Eigen's GMRES takes.
struct SweepMatrix {
  Transport* transport;

  [[nodiscard]] Index rows() const { return transport->size(); }
  VectorXd operator*(const VectorXd& state) const { return state - transport->sweep(state, 0); }
};

}  // namespace

double gas_resistance(const HalfEdges& plate, double chamber, double delta, double alpha, double refinement) {
  Transport transport(plate, chamber / cube_radius, delta, alpha, refinement);
  const VectorXd source = transport.sweep(VectorXd::Zero(transport.size()), 1);
  VectorXd state = VectorXd::Zero(transport.size());
  constexpr Index most_sweeps = 400;
  Index sweeps = most_sweeps;
  double residual = 1e-3;
  Eigen::internal::gmres(SweepMatrix{&transport}, source, state, Eigen::IdentityPreconditioner(), sweeps,
                         most_sweeps, residual);
  if (sweeps == most_sweeps) throw std::runtime_error("the sweeps round the plate did not converge");
  transport.sweep(state, 1);
  return transport.returned() / (alpha * (1 - transport.returned()));
}

}  // namespace knudsen::plate_table
