#pragma once

#include <napi.h>

namespace lathe::addon {

// The functions that src/data calls. src/engine/native-types.ts declares them.
void export_table_functions(Napi::Env env, Napi::Object exports);

}  // namespace lathe::addon
