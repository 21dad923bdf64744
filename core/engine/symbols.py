"""The values of the compiled backend. Arithmetic on them writes LLVM instructions, through their `code`."""

import operator
from collections.abc import Callable
from typing import Any

from binodal.core.engine import elementary
from binodal.core.engine.values import Traced

NUMBER, MASK, BITS = "double", "i1", "i64"


def _binary(instruction: str, result: str = "", reflected: bool = False) -> Callable[["Symbol", Any], Any]:
    def operation(self: "Symbol", other: Any) -> Any:
        a, b = (other, self) if reflected else (self, other)
        return self.code.binary(instruction, self.kind, a, b, result)

    return operation


class Symbol(Traced):
    """A number, a mask or the bits of a number, for each lane. `factors` are those of a product."""

    def __init__(self, code: Any, kind: str, name: str) -> None:
        self.code, self.kind, self.name = code, kind, name
        self.factors: tuple[Any, Any] | None = None

    def __mul__(self, other: Any) -> "Symbol":
        product = self.code.binary("fmul", NUMBER, self, other)
        product.factors = self, other
        return product

    def __add__(self, other: Any) -> "Symbol":
        """A product is fused with the sum here and not by LLVM, so that every copy of a formula rounds alike."""
        for product, rest in ((other, self), (self, other)):
            if isinstance(product, Symbol) and product.factors:
                return self.code.intrinsic("fmuladd", *product.factors, rest)
        return self.code.binary("fadd" if self.kind == NUMBER else "add", self.kind, self, other)

    def __neg__(self) -> "Symbol":
        if self.factors:
            return -self.factors[0] * self.factors[1]
        return self.code.symbol(NUMBER, f"fneg {self.code.typed(self)}")

    def __sub__(self, other: Any) -> "Symbol":
        return self + -other if self.kind == NUMBER else self.code.binary("sub", BITS, self, other)

    def __rsub__(self, other: Any) -> "Symbol":
        return -self + other

    def __abs__(self) -> "Symbol":
        return self.code.intrinsic("fabs", self)

    def __pow__(self, n: Any) -> Any:
        return elementary.power(self, n)

    def __rpow__(self, x: Any) -> Any:
        return elementary.power(x, self)

    def __bool__(self) -> bool:
        raise TypeError("A formula cannot branch on a value. Use where() or when().")

    def viewed(self, kind: str) -> "Symbol":
        """The same bits, as another kind."""
        return self.code.symbol(kind, f"bitcast {self.code.typed(self)} to {self.code.type(kind)}")

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any) -> Any:
        name = ufunc.__name__
        if name in _OPERATORS:  # a number of numpy's stands on the left
            return _OPERATORS[name](inputs[0].item() if inputs[0] is not self else self, inputs[1])
        return self.code.intrinsic("sqrt", self) if name == "sqrt" else getattr(elementary, name)(*inputs)

    __radd__, __rmul__ = __add__, __mul__
    __truediv__, __rtruediv__ = _binary("fdiv"), _binary("fdiv", reflected=True)
    __lt__, __le__ = _binary("fcmp olt", MASK), _binary("fcmp ole", MASK)
    __gt__, __ge__ = _binary("fcmp ogt", MASK), _binary("fcmp oge", MASK)
    __eq__, __ne__ = _binary("fcmp oeq", MASK), _binary("fcmp une", MASK)
    __and__ = __rand__ = _binary("and")
    __or__ = __ror__ = _binary("or")
    __xor__, __lshift__, __rshift__ = _binary("xor"), _binary("shl"), _binary("lshr")


_OPERATORS = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "less": operator.lt,
    "greater": operator.gt,
    "bitwise_and": operator.and_,
    "bitwise_or": operator.or_,
}


class Slot(Symbol):
    """A number among the packed constants, which any function of the code may load."""

    def __init__(self, code: Any, slot: int) -> None:
        self.code, self.kind, self.slot, self.factors = code, NUMBER, slot, None

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.code.at_entry(self.slot, lambda: self.code.load("%packed", self.slot).name)
