// A particle simulation (DSMC) of He–Ar between concentric spheres, as a check on the kinetic model with
// which it shares no code. See docs/kinetic.md.
//
//   g++ -std=c++20 -O3 -march=native -ffast-math scripts/kinetic-dsmc.cpp -o dsmc
//   ./dsmc X_HE PRESSURE_PA T_HOT_K RADIUS_RATIO ALPHA_HE ALPHA_AR STEPS
//
// The heater's radius is 4.95 mm. The outer wall is diffuse, at 293 K, and emits the flux of gas at the
// given pressure. The molecules are variable soft spheres (Bird, Molecular Gas Dynamics, chapter 2).
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <numbers>
#include <string>
#include <vector>

namespace {

constexpr double pi = std::numbers::pi;
constexpr double boltzmann = 1.380649e-23;
constexpr double r_hot = 4.95e-3;
constexpr double t_cold = 293;
constexpr std::array<double, 2> mass{6.6465e-27, 6.6335e-26};
constexpr double particle_count = 40000;
constexpr std::size_t cell_count = 48;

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

struct Particle {
  double r, radial, tangential;
  std::size_t species;

  void fly(double time) {
    const double x = r + radial * time;
    const double y = tangential * time;
    const double reached = std::sqrt(x * x + y * y);
    radial = (x * radial + y * tangential) / reached;
    tangential *= r / reached;
    r = reached;
  }
  [[nodiscard]] double speed2() const { return radial * radial + tangential * tangential; }
};

/// Scatters with the probability rate/ceiling, and raises a ceiling that proves too low.
void collide(Particle& a, Particle& b, double& ceiling) {
  const Pair& pair = pairs[a.species + b.species];
  // The frame is turned about the radius until the relative velocity has no third component.
  const double azimuth = std::cos(float(pi * uniform()));
  const double gx = a.radial - b.radial;
  const double gy2 = std::max(1e-12, a.tangential * a.tangential + b.tangential * b.tangential -
                                         2 * a.tangential * b.tangential * azimuth);
  const double rate = pair.rate(gx * gx + gy2);
  ceiling = std::max(ceiling, rate);
  if (uniform() * ceiling > rate) return;

  const double gy = std::sqrt(gy2);
  const double ay = a.tangential * (a.tangential - b.tangential * azimuth) / gy;
  const double z = std::sqrt(std::max(0.0, a.tangential * a.tangential - ay * ay));
  const double cosine = 2 * std::pow(float(uniform()), float(pair.softness)) - 1;
  const double sine = std::sqrt(1 - cosine * cosine);
  const auto turn = float(2 * pi * uniform());
  const std::array<double, 3> kick{gx * (cosine - 1) - gy * sine * std::cos(turn),
                                   gy * (cosine - 1) + gx * sine * std::cos(turn),
                                   std::sqrt(gx * gx + gy2) * sine * std::sin(turn)};
  const auto apply = [&](Particle& particle, double y, double share) {
    particle.radial += share * kick[0];
    particle.tangential = std::hypot(y + share * kick[1], z + share * kick[2]);
  };
  const double share = mass[b.species] / (mass[a.species] + mass[b.species]);
  apply(a, ay, share);
  apply(b, ay - gy, share - 1);
}

struct Simulation {
  std::array<double, 2> fraction, alpha;
  double pressure, t_hot, r_cold;
  double dt = 2e-6;
  double density = pressure / (boltzmann * t_cold);
  double molecules_per_particle =
      density * 4 / 3 * pi * (std::pow(r_cold, 3) - std::pow(r_hot, 3)) / particle_count;
  double energy = 0;  // taken from the heater, per molecule of a particle
  std::vector<Particle> particles{}, moved{};
  std::array<std::array<std::vector<Particle*>, 2>, cell_count> cells{};
  std::array<std::array<double, 3>, cell_count> ceilings{};

  void move(Particle particle, double time) {
    const double toward = -particle.r * particle.radial;
    const double clearance = (particle.r - r_hot) * (particle.r + r_hot);
    const double root2 = toward * toward - particle.speed2() * clearance;
    if (root2 > 0 && toward > 0 && toward - std::sqrt(root2) < time * particle.speed2()) {
      const double until = (toward - std::sqrt(root2)) / particle.speed2();
      particle.fly(until);
      time -= until;
      energy +=
          alpha[particle.species] * (2 * boltzmann * t_hot - mass[particle.species] * particle.speed2() / 2);
      particle.radial = -particle.radial;
      if (uniform() < alpha[particle.species]) {
        particle.radial = thermal_speed(particle.species, t_hot) * rayleigh();
        particle.tangential = thermal_speed(particle.species, t_hot) * rayleigh();
      }
    }
    particle.fly(time);
    if (particle.r < r_cold) moved.push_back(particle);
  }

  void stream() {
    moved.clear();
    for (const Particle& particle : particles) move(particle, dt);
    for (std::size_t species = 0; species < 2; ++species) {
      const double speed = thermal_speed(species, t_cold);
      const double emitted = fraction[species] * density * speed * 2 * std::sqrt(pi) * r_cold * r_cold * dt;
      for (auto n = int(emitted / molecules_per_particle + uniform()); n > 0; --n) {
        move({r_cold, -speed * rayleigh(), speed * rayleigh(), species}, dt * uniform());
      }
    }
    particles.swap(moved);
  }

  /// Bird's no-time-counter scheme. The cells' edges are evenly spaced in √r.
  void scatter() {
    const double first = std::sqrt(r_hot);
    const double width = (std::sqrt(r_cold) - first) / cell_count;
    for (Particle& particle : particles) {
      const auto cell = std::size_t(int((std::sqrt(particle.r) - first) / width));
      cells[std::min(cell, cell_count - 1)][particle.species].push_back(&particle);
    }
    for (std::size_t cell = 0; cell < cell_count; ++cell) {
      const double inner = first + width * double(cell);
      const double volume = 4 * pi / 3 * (std::pow(inner + width, 6) - std::pow(inner, 6));
      for (std::size_t kind = 0; kind < 3; ++kind) {
        const auto& left = cells[cell][kind / 2];
        const auto& right = cells[cell][(kind + 1) / 2];
        double& ceiling = ceilings[cell][kind];
        if (ceiling == 0) ceiling = pairs[kind].rate(std::pow(thermal_speed(kind / 2, t_cold), 2));
        const double couples = double(left.size() * right.size()) / (kind == 1 ? 1 : 2);
        for (auto n = int(couples * ceiling * dt * molecules_per_particle / volume + uniform()); n > 0; --n) {
          Particle* a = left[std::size_t(uniform() * double(left.size()))];
          Particle* b = right[std::size_t(uniform() * double(right.size()))];
          if (a != b) collide(*a, *b, ceiling);
        }
      }
      for (auto& members : cells[cell]) members.clear();
    }
  }

  /// The mean q over the next steps, in W/m².
  double advance(int steps) {
    energy = 0;
    for (int step = 0; step < steps; ++step) {
      stream();
      scatter();
    }
    return energy * molecules_per_particle / (4 * pi * r_hot * r_hot * dt * steps);
  }
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 8) {
    std::fputs("usage: dsmc X_HE PRESSURE_PA T_HOT_K RADIUS_RATIO ALPHA_HE ALPHA_AR STEPS\n", stderr);
    return 2;
  }
  const auto number = [&](int i) { return std::stod(argv[i]); };
  Simulation simulation{.fraction = {number(1), 1 - number(1)},
                        .alpha = {number(5), number(6)},
                        .pressure = number(2),
                        .t_hot = number(3),
                        .r_cold = number(4) * r_hot};
  simulation.advance(int(40 * number(4) * number(4)));  // fills the empty gap

  constexpr int batches = 40;
  double sum = 0;
  double squares = 0;
  for (int batch = 0; batch < batches; ++batch) {
    const double q = simulation.advance(int(number(7)) / batches);
    sum += q;
    squares += q * q;
  }
  std::printf("q = %.3f ± %.3f W/m²\n", sum / batches,
              std::sqrt((squares - sum * sum / batches) / (batches * (batches - 1))));
}
