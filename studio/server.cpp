#include "studio/server.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <thread>

#include "base/confinement.hpp"
#include "base/log.hpp"
#include "studio/api.hpp"
#include "studio/gate.hpp"
#include "studio/workspace.hpp"

namespace spikeloom::studio {
namespace {

constexpr const char* loopback = "127.0.0.1";

int bind_to_loopback(httplib::Server& server, int port) {
  // The library's own options would let another program listen on the same port.
  server.set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  const int bound = port == 0                             ? server.bind_to_any_port(loopback)
                    : server.bind_to_port(loopback, port) ? port
                                                          : -1;
  if (bound < 0) {
    throw InputError({"--port"}, fmt::format("port {} is in use, or not allowed", port),
                     "Name another, or leave it out to take a free one.");
  }
  return bound;
}

void guard(httplib::Server& server, const Gate& gate) {
  using Handled = httplib::Server::HandlerResponse;
  // A few threads may wait for queries, and a browser keeps up to six connections in reserve.
  server.new_task_queue = [] { return new httplib::ThreadPool(24); };
  // The unread body of a refused request must not be taken for the next request.
  server.set_keep_alive_max_count(1);
  server.set_keep_alive_timeout(1);
  server.set_payload_max_length(Gate::largest_body);
  server.set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "frame-ancestors 'none'; base-uri 'none'; form-action 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
  server.set_pre_routing_handler(
      [&gate](const httplib::Request& request, httplib::Response& response) {
        const bool is_admitted = try_to_answer(response, [&] { gate.admit(request, response); });
        return is_admitted ? Handled::Unhandled : Handled::Handled;
      });
}

/// The browser is the user's and may stay, so it is no child of the studio.
void open_browser(const std::string& address) {
  const pid_t starter = fork();
  if (starter == 0) {
    if (fork() == 0) {
      setsid();
      const int nowhere = open("/dev/null", O_RDWR);
      for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        dup2(nowhere, stream);
      }
      closefrom(STDERR_FILENO + 1);
      execlp("xdg-open", "xdg-open", address.c_str(), nullptr);
    }
    _exit(0);
  }
  waitpid(starter, nullptr, 0);
}

/// Holds the signals back for `sigtimedwait`, in this thread and in all that it starts.
sigset_t block_interrupts() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (struct sigaction action{};
        sigaction(signal, nullptr, &action) == 0 && action.sa_handler != SIG_IGN) {
      sigaddset(&signals, signal);
    }
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

void serve_until_interrupted(httplib::Server& server, const sigset_t& interrupts) {
  Jobs jobs;
  Queries queries;
  add_routes(server, jobs, queries);
  std::atomic<bool> has_ended = false;
  const std::jthread listener([&] {
    server.listen_after_bind();
    has_ended = true;
  });
  const timespec patience{.tv_sec = 1};
  while (!has_ended && sigtimedwait(&interrupts, nullptr, &patience) < 0) {
  }
  queries.stop_all();
  while (!has_ended && !server.is_running()) {
    std::this_thread::yield();
  }
  server.stop();
}

}  // namespace

void serve(const ServerSettings& settings) {
  confine_files_to(".");
  if (access(".", W_OK) != 0) {
    throw InputError({std::filesystem::current_path()}, "the studio cannot keep its runs here",
                     "Start it in a folder in which you may write.");
  }
  check_may_write(runs_folder);
  std::signal(SIGCHLD, SIG_DFL);
  httplib::Server server;
  const Gate gate(bind_to_loopback(server, settings.port));
  guard(server, gate);
  if (settings.opens_browser) {
    open_browser(gate.address());
  }
  // Then even the children's temporary files stay under this folder.
  setenv("TMPDIR", std::filesystem::absolute(runs_folder).c_str(), 1);
  const sigset_t interrupts = block_interrupts();
  fmt::print("{}\n", gate.address());
  std::fflush(stdout);
  log::info(fmt::format("Open that address. Runs are kept in {}/, and Ctrl+C stops the studio.",
                        runs_folder));
  serve_until_interrupted(server, interrupts);
  rmdir(runs_folder);  // Only if previews have left it empty.
}

}  // namespace spikeloom::studio
