"""The quantization of fields, on the point model's solver."""
