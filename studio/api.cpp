#include "studio/api.hpp"

#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "report/html/page.hpp"
#include "report/json.hpp"
#include "studio/catalogue.hpp"
#include "studio/page.hpp"
#include "studio/workspace.hpp"

namespace spikeloom::studio {
namespace {

using Http = const httplib::Request&;

/// Through a provider, since the library would otherwise spend seconds on compressing it.
void send_content(httplib::Response& response, const std::string& type, std::string content) {
  if (content.empty()) {
    return;
  }
  const auto kept = std::make_shared<const std::string>(std::move(content));
  response.set_content_provider(
      kept->size(), type + "; charset=utf-8",
      [kept](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        const bool is_within = offset <= kept->size() && length <= kept->size() - offset;
        return is_within && sink.write(kept->data() + offset, length);
      });
}

httplib::Server::Handler sending(const char* type, std::function<std::string(Http)> make) {
  return [type, make = std::move(make)](Http http, httplib::Response& response) {
    try_to_answer(response, [&] { send_content(response, type, make(http)); });
  };
}

httplib::Server::Handler json(std::function<std::string(Http)> make) {
  return sending("application/json", std::move(make));
}

JobId job_in(Http http, std::size_t place = 1) {
  return parse_integer(http.matches[place].str()).value_or(0);
}

void add_file_routes(httplib::Server& server) {
  for (const PageFile& file : make_page_files()) {
    server.Get(file.path, sending(file.type, [content = file.content](Http) { return content; }));
  }
  server.Get("/api/catalogue",
             json([catalogue = to_script_json(make_catalogue())](Http) { return catalogue; }));
  server.Get("/api/files", json([](Http) { return to_script_json(list_workspace()); }));
  server.Get("/api/file", json([](Http http) {
               return to_script_json(read_yaml_file(http.get_param_value("path")));
             }));
  server.Post("/api/file", json([](Http http) {
                const Request request(http.body);
                save_yaml_file(request.text("path"), request.text("text"),
                               request.flag("overwrite"));
                return "null";
              }));
}

void add_job_routes(httplib::Server& server, Jobs& jobs) {
  server.Get("/api/jobs", json([&jobs](Http) { return to_script_json(jobs.list()); }));
  server.Post("/api/jobs",
              json([&jobs](Http http) { return to_script_json(jobs.start(Request(http.body))); }));
  server.Get(R"(/api/jobs/(\d{1,9}))", json([&jobs](Http http) {
               const std::int64_t seen = parse_integer(http.get_param_value("seen")).value_or(0);
               return jobs.follow(job_in(http), seen);
             }));
  server.Post(R"(/api/jobs/(\d{1,9})/cancel)", json([&jobs](Http http) {
                jobs.cancel(job_in(http));
                return "null";
              }));
  server.Get(R"(/api/jobs/(\d{1,9})/report)", json([](Http http) {
               const std::string page = read_plain_file(folder_of(job_in(http)) + "/report.html");
               return std::string(data_of_page(page));
             }));
  // As bytes to save, so that no file of the user's is ever a page of this origin.
  server.Get(R"(/api/jobs/(\d{1,9})/files/(\w[\w.-]{0,199}))",
             sending("application/octet-stream", [](Http http) {
               return read_plain_file(folder_of(job_in(http)) + "/" + http.matches[2].str());
             }));
}

void add_query_routes(httplib::Server& server, Queries& queries) {
  server.Post("/api/preview",
              json([&queries](Http http) { return queries.preview(Request(http.body)); }));
  server.Post("/api/study", json([&queries](Http http) {
                queries.check_study(Request(http.body));
                return "null";
              }));
  server.Post(R"(/api/jobs/(\d{1,9})/raster)", json([&queries](Http http) {
                return queries.raster(job_in(http), Request(http.body));
              }));
  server.Post(R"(/api/jobs/(\d{1,9})/compare/(\d{1,9}))", json([&queries](Http http) {
                return queries.compare(job_in(http), job_in(http, 2));
              }));
}

}  // namespace

void add_routes(httplib::Server& server, Jobs& jobs, Queries& queries) {
  add_file_routes(server);
  add_job_routes(server, jobs);
  add_query_routes(server, queries);
}

bool try_to_answer(httplib::Response& response, const std::function<void()>& work) {
  const auto refuse = [&response](Status status, const char* message) {
    response.status = static_cast<int>(status);
    response.set_content(message, "text/plain; charset=utf-8");
  };
  try {
    work();
    return true;
  } catch (const Refusal& refusal) {
    refuse(refusal.status, refusal.what());
  } catch (const InputError& error) {
    refuse(Status::bad_request, error.what());
  } catch (const std::exception& error) {
    refuse(Status::server_error, error.what());
  }
  return false;
}

}  // namespace spikeloom::studio
