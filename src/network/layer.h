// What every layer of the network must provide.
#ifndef AFCP_NETWORK_LAYER_H_
#define AFCP_NETWORK_LAYER_H_

#include <cstddef>
#include <vector>

namespace afcp::network {

// Draws a number uniformly from (0, 1).
using Uniform = double (*)();

enum class Mode : unsigned char { kTraining, kPredicting };

// One step of a network. A batch of `rows` cases is stored case after case,
// each as `inputs()` or `outputs()` adjacent numbers. No pass allocates.
class Layer {
 public:
  virtual ~Layer() = default;

  std::size_t inputs() const { return inputs_; }
  std::size_t outputs() const { return outputs_; }

  virtual void initialise(Uniform /*uniform*/) {}

  virtual void forward(const double* input, std::size_t rows, Mode mode,
                       double* output) = 0;

  // Follows a training pass over the same `input`. A slope is a derivative of
  // the loss. Fills `gradient` and `input_slope`; the latter may be null for a
  // dense layer, which spares the first layer a product.
  virtual void backward(const double* input, const double* output_slope,
                        std::size_t rows, double* input_slope) = 0;

  std::vector<double> parameters;
  std::vector<double> gradient;
  // Learnt from the data, but not by the optimiser.
  std::vector<double> statistics;

 protected:
  Layer(std::size_t inputs, std::size_t outputs, std::size_t parameter_count)
      : parameters(parameter_count),
        gradient(parameter_count),
        inputs_(inputs),
        outputs_(outputs) {}

 private:
  std::size_t inputs_;
  std::size_t outputs_;
};

}  // namespace afcp::network

#endif  // AFCP_NETWORK_LAYER_H_
