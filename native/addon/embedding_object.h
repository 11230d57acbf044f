#pragma once

#include <napi.h>

namespace lathe::addon {

// The class that src/engine/embedding-types.ts declares.
Napi::Function define_embedding(Napi::Env env);

}  // namespace lathe::addon
