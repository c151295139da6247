#pragma once

#include <string>

#include "clients/cpp/client.h"

namespace vitals::remote {

enum class FhirLayout { bundle, lines };

// Prints the trends as FHIR R4 vital-sign Observations of `patient`, a reference such as
// "Patient/123". Without one, they are of the patient id of the request's stay. A rate that was not
// measured has none. Throws Error.
void print_fhir(const Client& client, v1::ListTrendPointsRequest request,
                const std::string& patient, FhirLayout layout);

}  // namespace vitals::remote
