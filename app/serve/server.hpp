#pragma once

#include <functional>

#include "app/serve/access.hpp"
#include "app/serve/launcher.hpp"

namespace knudsen {

/// Serves the page until a signal asks for a stop. With port 0 in the policy the system picks one;
/// `ready` is told which, once requests are taken.
void serve_page(const Launcher& launcher, const std::string& address, AccessPolicy policy,
                const std::function<void(int port)>& ready);

}  // namespace knudsen
