"""Fits a network, and writes it as pipeline/dsp/network.h reads it."""

import textwrap
from typing import Callable, TypeVar

import torch
from torch import Tensor, nn

from places import WEIGHTS

Network = TypeVar("Network", bound=nn.Module)


def _orthogonal(step: Tensor) -> Tensor:
    """Makes all singular values about 1, by Newton-Schulz iteration."""
    x = step / (step.norm() + 1e-9)
    for _ in range(5):
        gram = x @ x.T
        x = 3.4445 * x + (2.0315 * gram @ gram - 4.775 * gram) @ x
    return x


def fit(network: nn.Module, loss_of_a_batch: Callable[[], Tensor], steps: int) -> None:
    """Matrices take the steps of Muon (Jordan et al. 2024), and the rest those of Adam."""
    matrices = [p for p in network.parameters() if p.dim() == 2 and min(p.shape) > 1]
    others = [p for p in network.parameters() if p.dim() != 2 or min(p.shape) == 1]
    momenta = [torch.zeros_like(matrix) for matrix in matrices]
    adam = torch.optim.Adam(others)
    lately = 0.0
    for step in range(1, steps + 1):
        pace = min(step / 100, 1.005 - step / steps)
        adam.param_groups[0]["lr"] = 0.004 * pace
        network.zero_grad()
        loss = loss_of_a_batch()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        adam.step()
        with torch.no_grad():
            for matrix, momentum in zip(matrices, momenta):
                momentum.lerp_(matrix.grad, 0.05)
                matrix *= 1 - 1e-4 * pace
                matrix -= 0.007 * pace * _orthogonal(matrix.grad.lerp(momentum, 0.95))
        lately += (loss.item() - lately) / min(step, 300)
        if step % (steps // 10) == 0:
            print(f"  step {step} of {steps}: loss {lately:.4f}", flush=True)


def _layers(network: nn.Module) -> list[nn.Linear]:
    """In the order in which the network made them."""
    return [module for module in network.modules() if isinstance(module, nn.Linear)]


def write_weights(network: nn.Module, name: str) -> None:
    lines = ["// Written by tests/training/train.py."]
    for layer in _layers(network):
        values = torch.cat([layer.bias[None], layer.weight.T]).detach()
        if not values.isfinite().all():
            raise ValueError(f"{name} has weights that are no numbers; look for NaN in its inputs")
        values = nn.functional.pad(values, (0, -layer.out_features % 8))
        lines.append(f"{layer.in_features}, {values.shape[1]},")
        lines += textwrap.wrap(" ".join(f"{value:.4f}," for value in values.flatten()), 100)
    (WEIGHTS / f"{name}.inc").write_text("\n".join(lines) + "\n")


def resumed(network: Network, name: str) -> Network:
    """Gives the network the weights that were last written, unless its shape has changed."""
    text = (WEIGHTS / f"{name}.inc").read_text().partition("\n")[2]
    numbers = torch.tensor([float(word) for word in text.replace(",", " ").split()])
    sizes = [2 + (layer.in_features + 1) * -(-layer.out_features // 8) * 8
             for layer in _layers(network)]
    if sum(sizes) != len(numbers):
        print("  its shape has changed, so it starts afresh")
        return network
    for layer, own in zip(_layers(network), numbers.split(sizes)):
        values = own[2:].view(layer.in_features + 1, -1)[:, :layer.out_features]
        layer.load_state_dict({"bias": values[0], "weight": values[1:].T})
    return network
