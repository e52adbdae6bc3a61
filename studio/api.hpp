#pragma once

#include <httplib.h>

#include <functional>

#include "studio/jobs.hpp"
#include "studio/queries.hpp"

namespace spikeloom::studio {

/// Says what each address does. `jobs` and `queries` must outlive the server's threads.
void add_routes(httplib::Server& server, Jobs& jobs, Queries& queries);

/// Turns what `work` throws into the response, and then returns false.
bool try_to_answer(httplib::Response& response, const std::function<void()>& work);

}  // namespace spikeloom::studio
