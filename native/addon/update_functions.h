#pragma once

#include <napi.h>

namespace lathe::addon {

// The functions that src/engine/native-updates.ts declares.
void export_update_functions(Napi::Env env, Napi::Object exports);

}  // namespace lathe::addon
