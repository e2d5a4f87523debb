"""A mypy plugin that checks the keywords of `Model.replace` against the model's fields."""

from collections.abc import Callable

from mypy.nodes import ARG_NAMED_OPT, Var
from mypy.plugin import MethodSigContext, Plugin
from mypy.types import FunctionLike, Instance, get_proper_type

_MODEL = "gateway.util.model.Model"


class ReplacePlugin(Plugin):
    def get_method_signature_hook(self, fullname: str) -> Callable[[MethodSigContext], FunctionLike] | None:
        return _signature if fullname.startswith("gateway.") and fullname.endswith(".replace") else None


def _signature(ctx: MethodSigContext) -> FunctionLike:
    model = get_proper_type(ctx.type)
    if not (isinstance(model, Instance) and model.type.has_base(_MODEL)):
        return ctx.default_signature
    fields = {
        name: symbol.node.type
        for base in reversed(model.type.mro)
        if base.has_base(_MODEL)
        for name, symbol in base.names.items()
        if isinstance(symbol.node, Var) and symbol.node.type and not symbol.node.is_classvar
    }
    return ctx.default_signature.copy_modified(
        arg_names=list(fields), arg_types=list(fields.values()), arg_kinds=[ARG_NAMED_OPT] * len(fields)
    )


def plugin(version: str) -> type[Plugin]:
    return ReplacePlugin
