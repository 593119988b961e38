// The link over MPI. An error in MPI ends the whole job, which is its default.
#include "system/link.hpp"

#include <mpi.h>
#include <unistd.h>

#include <list>

namespace worstcase {
namespace {

class MpiLink final : public Link {
 public:
  MpiLink() { MPI_Init(nullptr, nullptr); }
  MpiLink(const MpiLink&) = delete;
  ~MpiLink() override {
    // A large message is only sent once it is received, wanted or not, so each rank keeps
    // receiving until all have sent all.
    while (!sending_.empty()) receive();
    MPI_Request barrier = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
    while (!is_done(barrier)) {
      if (!receive()) ::usleep(1000);
    }
    MPI_Finalize();
  }

  int rank() const override {
    int rank = 0;
    MPI_Comm_rank(group_, &rank);
    return rank;
  }

  int size() const override {
    int size = 1;
    MPI_Comm_size(group_, &size);
    return size;
  }

  std::vector<std::string> gather(const std::string& bytes) override {
    const int length = static_cast<int>(bytes.size());
    std::vector<int> lengths(size());
    MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, group_);
    std::vector<int> starts{0};
    for (const int one : lengths) starts.push_back(starts.back() + one);
    std::string all(starts.back(), '\0');
    MPI_Allgatherv(bytes.data(), length, MPI_BYTE, all.data(), lengths.data(), starts.data(),
                   MPI_BYTE, group_);
    std::vector<std::string> parts(lengths.size());
    for (std::size_t k = 0; k < parts.size(); ++k) parts[k] = all.substr(starts[k], lengths[k]);
    return parts;
  }

  void split(int group) override { MPI_Comm_split(MPI_COMM_WORLD, group, rank(), &group_); }

  void send(int rank, std::string bytes) override {
    Sending& sending = sending_.emplace_back(Sending{std::move(bytes)});
    MPI_Isend(sending.bytes.data(), static_cast<int>(sending.bytes.size()), MPI_BYTE, rank, 0,
              group_, &sending.request);
  }

  std::optional<std::pair<int, std::string>> receive() override {
    sending_.remove_if([](Sending& sending) { return is_done(sending.request); });
    int arrived = 0;
    MPI_Status status;
    // Open MPI looks at its queue before it takes in what is new, so one look can miss a message.
    for (int look = 0; look < 2 && arrived == 0; ++look) {
      MPI_Iprobe(MPI_ANY_SOURCE, 0, group_, &arrived, &status);
    }
    if (arrived == 0) return std::nullopt;
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    std::string bytes(count, '\0');
    MPI_Recv(bytes.data(), count, MPI_BYTE, status.MPI_SOURCE, 0, group_, &status);
    return std::pair(status.MPI_SOURCE, std::move(bytes));
  }

 private:
  struct Sending {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  static bool is_done(MPI_Request& request) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }

  MPI_Comm group_ = MPI_COMM_WORLD;
  std::list<Sending> sending_;
};

}  // namespace
}  // namespace worstcase

worstcase::Link* worstcase_open_link() {
  return new worstcase::MpiLink;
}
