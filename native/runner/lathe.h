/* The C interface of a library made by `lathe export --format runner`.
 *
 * A function that fails gives NULL or a status other than 0, and lathe_error() says why. An open
 * model serves one thread at a time. Open it again for each further thread: the weights are shared.
 */

#ifndef LATHE_RUNNER_H
#define LATHE_RUNNER_H

/* NOLINTBEGIN: this is C. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LATHE_RUNNER_VERSION 1
#define LATHE_API __attribute__((visibility("default")))

typedef struct lathe_model lathe_model;

/* An input or an output. Its pointers last as long as the model is open. */
typedef struct lathe_port {
  const char* name;
  /* Such as "float32" or "uint8". Outputs are float32. */
  const char* dtype;
  /* Of one row, or with `per_step` of one step of a row. */
  const int64_t* shape;
  size_t rank;
  int per_step;
} lathe_port;

/* The last failure on this thread. */
LATHE_API const char* lathe_error(void);

/* NULL beyond the last model. */
LATHE_API const char* lathe_model_name(size_t index);

/* `name` may be NULL if there is one model. With 0 threads, it uses all processors. */
LATHE_API lathe_model* lathe_open(const char* name, int threads);
LATHE_API void lathe_close(lathe_model* model);

/* These fail beyond the last port. */
LATHE_API int lathe_input(const lathe_model* model, size_t index, lathe_port* port);
LATHE_API int lathe_output(const lathe_model* model, size_t index, lathe_port* port);

/* Runs the network alone, on one row-major array for each port. `steps` is the length of every
 * series, and is ignored if no port has `per_step`. */
LATHE_API int lathe_run(lathe_model* model, const void* const* inputs, float* const* outputs,
                        size_t rows, size_t steps);

/* From CSV with a header to the text of `lathe predict`, which lasts until the model's next call.
 */
LATHE_API const char* lathe_predict_csv(lathe_model* model, const char* csv, size_t bytes);

/* Those of the last lathe_predict_csv, one on each line. */
LATHE_API const char* lathe_warnings(const lathe_model* model);

#ifdef __cplusplus
}
#endif
/* NOLINTEND */

#endif
