// A particle simulation (DSMC) of He–Ar round a spherical or a flat heater, as a check on the kinetic model
// with which it shares no code. See physics/kinetic/README.md.
//
//   g++ -std=c++20 -O3 -march=native -ffast-math scripts/kinetic-dsmc.cpp -o dsmc
//   ./dsmc X_HE PRESSURE_PA T_HOT_K RADIUS_RATIO ALPHA_HE ALPHA_AR STEPS [LENGTH_MM WIDTH_MM THICKNESS_MM]
//
// The heater is a sphere of radius 4.95 mm, or a plate with the given edges. The chamber's radius is
// RADIUS_RATIO times that of the sphere with the heater's area. Its wall is diffuse, at 293 K, and emits the
// flux of gas at the given pressure. The molecules are variable soft spheres (Bird, Molecular Gas Dynamics,
// chapter 2).
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <numbers>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

namespace {

constexpr double pi = std::numbers::pi;
constexpr double boltzmann = 1.380649e-23;
constexpr double t_cold = 293;
constexpr std::array<double, 2> mass{6.6465e-27, 6.6335e-26};
/// Enough for a few in the smallest cells. With fewer, the same two would collide again within a step.
constexpr double particle_count = 60000;

double uniform() {  // splitmix64, in (0, 1)
  static std::uint64_t state = 1;
  std::uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return (static_cast<double>((z ^ (z >> 31)) >> 12) + 0.5) * 0x1p-52;
}
double rayleigh() { return std::sqrt(-std::log(uniform())); }
double thermal_speed(std::size_t species, double t) { return std::sqrt(2 * boltzmann * t / mass[species]); }

/// σ g = scale · (g²)^power, and cos χ = 2 R^softness − 1.
struct Pair {
  double scale, power, softness;

  /// From Ω11 at 300 K, the exponent ω of viscosity, and A* = 1.1.
  Pair(double reduced_mass, double omega11, double omega) : power(1 - omega) {
    const double nu = omega - 0.5;
    const double g2 = 2 * boltzmann * 300 / reduced_mass;
    softness = ((3 - nu) / 1.1 - 1) / 2;
    scale =
        omega11 / (std::sqrt(g2 / (4 * pi)) * std::tgamma(3 - nu)) * (1 / softness + 1) * std::pow(g2, nu);
  }
  [[nodiscard]] double rate(double g2) const { return scale * std::pow(float(g2), float(power)); }
};

Pair like_pair(std::size_t species, double viscosity, double omega) {
  return {mass[species] / 2, 5 * boltzmann * 300 / (8 * viscosity * 2.2), omega};
}

Pair unlike_pair(double pressure_diffusion, double omega) {
  const double reduced = mass[0] * mass[1] / (mass[0] + mass[1]);
  return {reduced, 3 * std::pow(boltzmann * 300, 2) / (16 * reduced * pressure_diffusion), omega};
}

/// By the sum of the two species' indices.
const std::array<Pair, 3> pairs{like_pair(0, 19.91e-6, 0.68), unlike_pair(7.65, 0.72),
                                like_pair(1, 22.67e-6, 0.83)};

using Vector = std::array<double, 3>;

double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Vector scaled(const Vector& a, double scale) { return {scale * a[0], scale * a[1], scale * a[2]}; }
void add(Vector& a, double scale, const Vector& b) {
  for (std::size_t k = 0; k < 3; ++k) a[k] += scale * b[k];
}

/// With the given components along a unit vector and across it, at a random azimuth.
Vector about(const Vector& axis, double along, double across) {
  const auto turn = float(2 * pi * uniform());
  const double sign = std::copysign(1.0, axis[2]);
  Vector result{across * std::cos(turn), across * std::sin(turn), -sign * along};
  // The reflection that takes the z axis to ∓axis.
  const Vector mirror{axis[0], axis[1], axis[2] + sign};
  add(result, -dot(result, mirror) / std::abs(mirror[2]), mirror);
  return result;
}

Vector emitted_velocity(const Vector& normal, std::size_t species, double t) {
  const double speed = thermal_speed(species, t);
  const double along = speed * rayleigh();
  return about(normal, along, speed * rayleigh());
}

struct Particle {
  Vector place, velocity;
  std::size_t species;
  std::size_t group = 0;  // of its cell and species
};

/// Scatters with the probability rate/ceiling, and raises a ceiling that proves too low.
void collide(Particle& a, Particle& b, double& ceiling) {
  const Pair& pair = pairs[a.species + b.species];
  Vector relative = a.velocity;
  add(relative, -1, b.velocity);
  const double g2 = dot(relative, relative);
  const double rate = pair.rate(g2);
  ceiling = std::max(ceiling, rate);
  if (uniform() * ceiling > rate) return;

  const double g = std::sqrt(g2);
  const double cosine = 2 * std::pow(float(uniform()), float(pair.softness)) - 1;
  const Vector kick = about(scaled(relative, 1 / g), g * (cosine - 1), g * std::sqrt(1 - cosine * cosine));
  const double share = mass[b.species] / (mass[a.species] + mass[b.species]);
  add(a.velocity, share, kick);
  add(b.velocity, share - 1, kick);
}

struct Impact {
  double time;
  Vector normal;
};

/// Its cells are shells whose edges are evenly spaced in √r.
struct Sphere {
  static constexpr std::size_t shells = 48;
  static constexpr double radius = 4.95e-3;
  double r_cold;
  double first = std::sqrt(radius);
  double width = (std::sqrt(r_cold) - first) / shells;

  [[nodiscard]] static double area() { return 4 * pi * radius * radius; }

  [[nodiscard]] static std::optional<Impact> impact(const Particle& particle, double within) {
    const auto& [place, velocity, species, group] = particle;
    const double toward = -dot(place, velocity);
    const double speed2 = dot(velocity, velocity);
    const double root2 = toward * toward - speed2 * (dot(place, place) - radius * radius);
    if (root2 <= 0 || toward <= 0 || toward - std::sqrt(root2) >= within * speed2) return std::nullopt;
    Impact hit{(toward - std::sqrt(root2)) / speed2, scaled(place, 1 / radius)};
    add(hit.normal, hit.time / radius, velocity);
    return hit;
  }

  /// Turns the particle onto the z axis, where it has its shell's other particles beside it.
  [[nodiscard]] std::size_t fold_into_cell(Particle& particle) const {
    auto& [place, velocity, species, group] = particle;
    const double r = std::sqrt(dot(place, place));
    const double radial = dot(place, velocity) / r;
    velocity = about({0, 0, 1}, radial, std::sqrt(std::max(0.0, dot(velocity, velocity) - radial * radial)));
    place = {0, 0, r};
    return std::min(std::size_t(int((std::sqrt(r) - first) / width)), shells - 1);
  }

  [[nodiscard]] std::vector<double> cell_volumes() const {
    std::vector<double> volumes;
    for (std::size_t shell = 0; shell < shells; ++shell) {
      const double inner = first + width * double(shell);
      volumes.push_back(4 * pi / 3 * (std::pow(inner + width, 6) - std::pow(inner, 6)));
    }
    return volumes;
  }
};

/// Its cells are boxes, each with its seven mirror images, that widen away from the planes of the faces.
struct Plate {
  Vector half;
  double r_cold;
  std::array<std::vector<double>, 3> edges{};
  static constexpr unsigned guess_count = 2048;
  std::array<std::vector<std::uint8_t>, 3> guesses{};  // the cell at evenly spaced places along each axis

  Plate(const Vector& size, double radius_ratio) : half(scaled(size, 0.5)) {
    const double radius = std::sqrt(area() / (4 * pi));
    r_cold = radius_ratio * radius;
    for (std::size_t k = 0; k < 3; ++k) {
      const auto width = [&](double at) { return 0.15 * radius + 0.1 * std::abs(at - half[k]); };
      edges[k] = {0, half[k]};
      while (edges[k][1] > 1.5 * width(edges[k][1])) {
        edges[k].insert(edges[k].begin() + 1, edges[k][1] - width(edges[k][1]));
      }
      while (edges[k].back() <= r_cold) edges[k].push_back(edges[k].back() + width(edges[k].back()));
      for (unsigned i = 0; i <= guess_count; ++i) {
        const auto above = std::ranges::upper_bound(edges[k], r_cold * i / guess_count);
        guesses[k].push_back(std::uint8_t(above - edges[k].begin() - 1));
      }
    }
  }

  [[nodiscard]] double area() const {
    return 8 * (half[0] * half[1] + half[1] * half[2] + half[2] * half[0]);
  }

  [[nodiscard]] std::optional<Impact> impact(const Particle& particle, double within) const {
    const Vector& place = particle.place;
    const Vector& velocity = particle.velocity;
    // Only a face that the particle is outside of can be met, at the time when it crosses that plane.
    for (std::size_t k = 3; k-- > 0;) {
      const double side = std::copysign(1.0, place[k]);
      const double clearance = side * place[k] - half[k];
      if (clearance < 0 || clearance >= -side * velocity[k] * within) continue;
      Impact hit{clearance / std::abs(velocity[k]), {}};
      hit.normal[k] = side;
      const auto on_face = [&](std::size_t j) {
        return std::abs(place[j] + velocity[j] * hit.time) < half[j];
      };
      if (on_face((k + 1) % 3) && on_face((k + 2) % 3)) return hit;
    }
    return std::nullopt;
  }

  /// Mirrors the particle into the first octant.
  [[nodiscard]] std::size_t fold_into_cell(Particle& particle) const {
    std::size_t cell = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      particle.velocity[k] *= std::copysign(1.0, particle.place[k]);
      const double at = particle.place[k] = std::abs(particle.place[k]);
      const std::size_t guess = guesses[k][unsigned(at * (guess_count / r_cold))];
      cell = cell * (edges[k].size() - 1) + guess + std::size_t(at >= edges[k][guess + 1]);
    }
    return cell;
  }

  /// Of the part inside the chamber, by sampling.
  [[nodiscard]] double volume(const std::array<std::size_t, 3>& cell) const {
    constexpr int samples = 400;
    const auto width = [&](std::size_t k) { return edges[k][cell[k] + 1] - edges[k][cell[k]]; };
    int inside = 0;
    for (int sample = 0; sample < samples; ++sample) {
      Vector place{};
      for (std::size_t k = 0; k < 3; ++k) place[k] = edges[k][cell[k]] + uniform() * width(k);
      inside += int(dot(place, place) < r_cold * r_cold);
    }
    return 8 * width(0) * width(1) * width(2) * std::max(inside, 1) / samples;
  }

  [[nodiscard]] std::vector<double> cell_volumes() const {
    std::vector<double> volumes;
    for (std::size_t i = 0; i + 1 < edges[0].size(); ++i) {
      for (std::size_t j = 0; j + 1 < edges[1].size(); ++j) {
        for (std::size_t k = 0; k + 1 < edges[2].size(); ++k) volumes.push_back(volume({i, j, k}));
      }
    }
    return volumes;
  }
};

struct Gas {
  std::array<double, 2> fraction, alpha;
  double pressure, t_hot;
};

template <typename Heater>
struct Simulation {
  Heater heater;
  Gas gas;
  double density = gas.pressure / (boltzmann * t_cold);
  double molecules_per_particle = density * 4 / 3 * pi * std::pow(heater.r_cold, 3) / particle_count;
  double time_step = 6e-6 / std::max(gas.pressure, 1.5);  // a third of the time between collisions, or less
  double energy = 0;                                      // taken from the heater, per molecule of a particle
  std::vector<Particle> particles{}, sorted{};
  std::vector<double> volumes = heater.cell_volumes();
  std::vector<unsigned> starts = std::vector<unsigned>(2 * volumes.size() + 1);  // of each group
  std::array<double, 3> ceilings{};

  /// False if the particle reaches the outer wall.
  bool move(Particle& particle, double time) {
    auto& [place, velocity, species, group] = particle;
    if (const auto hit = heater.impact(particle, time)) {
      add(place, hit->time, velocity);
      time -= hit->time;
      energy +=
          gas.alpha[species] * (2 * boltzmann * gas.t_hot - mass[species] * dot(velocity, velocity) / 2);
      add(velocity, -2 * dot(velocity, hit->normal), hit->normal);
      if (uniform() < gas.alpha[species]) velocity = emitted_velocity(hit->normal, species, gas.t_hot);
    }
    add(place, time, velocity);
    return dot(place, place) < heater.r_cold * heater.r_cold;
  }

  void stream() {
    for (std::size_t i = particles.size(); i-- > 0;) {
      if (move(particles[i], time_step)) continue;
      particles[i] = particles.back();
      particles.pop_back();
    }
    for (std::size_t species = 0; species < 2; ++species) {
      const double flux =
          gas.fraction[species] * density * thermal_speed(species, t_cold) / (2 * std::sqrt(pi));
      const double emitted = flux * 4 * pi * heater.r_cold * heater.r_cold * time_step;
      for (auto n = int(emitted / molecules_per_particle + uniform()); n > 0; --n) {
        const double height = 2 * uniform() - 1;
        const Vector inward = about({0, 0, 1}, height, std::sqrt(1 - height * height));
        Particle particle{scaled(inward, -heater.r_cold), emitted_velocity(inward, species, t_cold), species};
        if (move(particle, time_step * uniform())) particles.push_back(particle);
      }
    }
  }

  /// By cell, and within a cell by species.
  void sort() {
    std::ranges::fill(starts, 0);
    for (Particle& particle : particles) {
      particle.group = 2 * heater.fold_into_cell(particle) + particle.species;
      ++starts[particle.group];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    sorted.resize(particles.size());
    for (const Particle& particle : particles) sorted[--starts[particle.group]] = particle;
    particles.swap(sorted);
  }

  /// Bird's no-time-counter scheme.
  void scatter() {
    const auto count = [&](std::size_t group) { return double(starts[group + 1] - starts[group]); };
    const auto pick = [&](std::size_t group) {
      return &particles[starts[group] + unsigned(uniform() * count(group))];
    };
    for (std::size_t kind = 0; kind < 3; ++kind) {
      if (gas.fraction[kind / 2] * gas.fraction[(kind + 1) / 2] == 0) continue;
      double& ceiling = ceilings[kind];
      if (ceiling == 0) ceiling = pairs[kind].rate(std::pow(thermal_speed(kind / 2, t_cold), 2));
      double due = uniform();
      for (std::size_t cell = 0; cell < volumes.size(); ++cell) {
        const std::size_t left = 2 * cell + kind / 2;
        const std::size_t right = 2 * cell + (kind + 1) / 2;
        const double couples = count(left) * count(right) / (kind == 1 ? 1 : 2);
        for (due += couples * ceiling * time_step * molecules_per_particle / volumes[cell]; due >= 1; --due) {
          Particle* a = pick(left);
          Particle* b = pick(right);
          if (a != b) collide(*a, *b, ceiling);
        }
      }
    }
  }

  /// The mean q over the next steps, in W/m².
  double advance(int steps) {
    energy = 0;
    for (int step = 0; step < steps; ++step) {
      stream();
      sort();
      scatter();
    }
    return energy * molecules_per_particle / (heater.area() * time_step * steps);
  }
};

template <typename Heater>
void simulate(const Heater& heater, const Gas& gas, int steps) {
  Simulation<Heater> simulation{heater, gas};
  const double filling_time = 1.6 * heater.r_cold * heater.r_cold;  // s; ten times that of diffusion at 3 Pa
  simulation.advance(int(filling_time / simulation.time_step));

  constexpr int batches = 40;
  double sum = 0;
  double squares = 0;
  for (int batch = 0; batch < batches; ++batch) {
    const double q = simulation.advance(steps / batches);
    sum += q;
    squares += q * q;
  }
  std::printf("q = %.3f ± %.3f W/m²\n", sum / batches,
              std::sqrt((squares - sum * sum / batches) / (batches * (batches - 1))));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 8 && argc != 11) {
    std::fputs(
        "usage: dsmc X_HE PRESSURE_PA T_HOT_K RADIUS_RATIO ALPHA_HE ALPHA_AR STEPS"
        " [LENGTH_MM WIDTH_MM THICKNESS_MM]\n",
        stderr);
    return 2;
  }
  const auto number = [&](int i) { return std::stod(argv[i]); };
  const Gas gas{.fraction = {number(1), 1 - number(1)},
                .alpha = {number(5), number(6)},
                .pressure = number(2),
                .t_hot = number(3)};
  if (argc == 8) {
    simulate(Sphere{number(4) * Sphere::radius}, gas, int(number(7)));
  } else {
    simulate(Plate(scaled({number(8), number(9), number(10)}, 1e-3), number(4)), gas, int(number(7)));
  }
}
