#pragma once

#include <napi.h>

namespace lathe::addon {

// The functions that src/cluster calls. src/engine/native-clustering.ts declares them.
void export_cluster_functions(Napi::Env env, Napi::Object exports);

}  // namespace lathe::addon
