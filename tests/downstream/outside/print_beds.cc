// Prints each bed's heart rate once. usage: print_beds [HOST:PORT]
#include <iostream>

#include "clients/cpp/client.h"
#include "pipeline/core/error.h"

int main(int argc, char** argv) {
  try {
    const vitals::remote::Client client(argc > 1 ? argv[1] : "127.0.0.1:50051");
    for (const vitals::v1::Bed& bed : client.beds()) {
      const vitals::v1::Vital& heart = bed.vitals().heart_rate_bpm();
      std::cout << bed.id() << ": "
                << (heart.has_value() ? std::to_string(heart.value())
                                      : VitalStatus_Name(heart.status()))
                << '\n';
    }
  } catch (const vitals::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
