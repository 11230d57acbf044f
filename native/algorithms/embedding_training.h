#pragma once

// Trains Word2Vec and Doc2Vec in rounds.
//
// Same bits: the tokens are cut into blocks by their number alone, and shuffled each epoch. A round
// gives one block to each of four lanes. A lane learns from its block word by word, on its own
// copies of the rows that it touches. Each row then takes its copies' changes, in lane order.

#include <memory>

#include "algorithms/embedding_model.h"
#include "runtime/task_pool.h"

namespace lathe {

class EmbeddingTraining {
 public:
  EmbeddingTraining(const EmbeddingModel& model, const TokenTexts& texts,
                    const EmbeddingSchedule& schedule);
  ~EmbeddingTraining();
  EmbeddingTraining(const EmbeddingTraining&) = delete;
  EmbeddingTraining& operator=(const EmbeddingTraining&) = delete;

  [[nodiscard]] int64_t rounds_per_epoch() const;

  // Runs one round for each element of `losses`, which gets its mean loss for a predicted word.
  void run(int64_t first_round, std::span<float> losses, TaskPool& pool);

 private:
  struct Lane;

  float run_round(int64_t round, TaskPool& pool);
  void learn_block(Lane& lane, int64_t block, float rate) const;
  void merge_rows_of(int64_t owner) const;

  const EmbeddingModel& model_;
  TokenTexts texts_;
  EmbeddingSchedule schedule_;
  int64_t block_size_;
  std::vector<int32_t> block_order_;
  int64_t ordered_epoch_ = -1;
  std::vector<std::unique_ptr<Lane>> lanes_;
};

// Learns each text's vector against the frozen model, from zero. `vectors` is [texts, width].
// A vector depends on its own text alone, and stays zero if that has no known word.
void infer_documents(const EmbeddingModel& model, const TokenTexts& texts,
                     const EmbeddingSchedule& schedule, std::span<float> vectors, TaskPool& pool);

}  // namespace lathe
