"""One PTX instruction to one C statement."""

import re
from collections.abc import Callable, Container

TYPE = re.compile(r"[busf](8|16|32|64)|pred")
INFIX = {"and": "&", "or": "|", "xor": "^", "add": "+", "sub": "-", "mul": "*", "div": "/"}
COMPARE = {
    "eq": "==",
    "ne": "!=",
    "lt": "<",
    "le": "<=",
    "gt": ">",
    "ge": ">=",
    "lo": "<",
    "ls": "<=",
    "hi": ">",
    "hs": ">=",
}
ROUND = {"rni": "rint", "rzi": "trunc", "rmi": "floor", "rpi": "ceil"}
FLOAT = {
    "neg": "-{0}",
    "abs": "fabs({0})",
    "min": "fmin({0},{1})",
    "max": "fmax({0},{1})",
    "sqrt": "sqrt({0})",
    "rcp": "1/{0}",
    "ex2": "exp2({0})",
    "lg2": "log2({0})",
    "fma": "fma({0},{1},{2})",
    "mad": "fma({0},{1},{2})",
}
COMBINE = {
    "add": "{0}+{1}",
    "and": "{0}&{1}",
    "or": "{0}|{1}",
    "xor": "{0}^{1}",
    "exch": "{1}",
    "min": "{0}<{1}?{0}:{1}",
    "max": "{0}>{1}?{0}:{1}",
    "cas": "{0}=={1}?{2}:{0}",
    "inc": "{0}>={1}?0:{0}+1",
    "dec": "{0}==0||{0}>{1}?{1}:{0}-1",
}
ORDERED = {"volatile", "relaxed", "acquire", "release"}
NO_EFFECT = {"membar", "fence", "prefetch", "griddepcontrol"}


class Unsupported(Exception):
    pass


def split_operands(text: str) -> list[str]:
    return [p.strip() for p in re.findall(r"(?:\{[^}]*\}|\([^)]*\)|[^,])+", text) if p.strip()]


def c_type(kind: str) -> str:
    return "u8" if kind == "pred" else kind.replace("b", "u")


def by_truth_table(table: int, inputs: dict[int, str]) -> str:
    """An XOR of ANDs of the inputs, which each have one bit of a row's number in the table.

    An AND of some inputs is needed if an odd number of the rows that set no others are true.
    """
    terms = [
        "&".join(text for bit, text in inputs.items() if chosen & bit) or "~0u"
        for chosen in range(8)
        if sum(table >> row & 1 for row in range(8) if row & ~chosen == 0) % 2
    ]
    return "^".join(f"({term})" for term in terms) or "0"


class Instruction:
    """`value` maps an operand to a C expression; `slot` a call parameter to its array."""

    def __init__(
        self,
        opcode: str,
        operands: str,
        value: Callable[[str], str],
        slot: Callable[[str], str | None],
    ) -> None:
        self.op, *self.mods = opcode.split(".")
        self.types = [m for m in self.mods if TYPE.fullmatch(m)]
        self.type = self.types[-1] if self.types else "b32"
        self.bits = 1 if self.type == "pred" else int(self.type[1:])
        self.args = split_operands(operands)
        self.value, self.slot = value, slot

    def to_c(self) -> str:
        if {"f16", "f16x2", "bf16", "b128", "async", "relu", "u16x2", "s16x2"} & set(self.mods):
            raise Unsupported
        if self.op in NO_EFFECT:
            return ";"
        if handler := getattr(self, "on_" + self.op, None):
            return str(handler())
        return self.put(self.real() if self.type[0] == "f" else self.integer())

    def read(self, operand: str, kind: str | None = None) -> str:
        kind = kind or self.type
        if operand.startswith("!"):
            return f"(!{self.value(operand[1:])})"
        if kind == "pred":
            return f"(!!{self.value(operand)})"
        if kind[0] == "f":
            return f"as_{kind}({self.value(operand)})"
        return f"(({c_type(kind)}){self.value(operand)})"

    def arg(self, index: int, kind: str | None = None) -> str:
        return self.read(self.args[index], kind)

    def write(self, operand: str, expression: str, kind: str | None = None) -> str:
        kind = kind or self.type
        if operand == "_":
            return f"(void)({expression});"
        cast = f"of_{kind}" if kind[0] == "f" else "1&" if kind == "pred" else f"({c_type(kind)})"
        return f"{self.value(operand)}={cast}({expression});"

    def put(self, expression: str, kind: str | None = None) -> str:
        if "wide" in self.mods:
            kind = f"{self.type[0]}{self.bits * 2}"
        return self.write(self.args[0], expression, kind)

    def put_pair(self, first: str, kind: str, second: str) -> str:
        names = self.args[0].replace(" ", "").split("|")
        return self.write(names[0], first, kind) + "".join(
            self.write(n, second, "pred") for n in names[1:]
        )

    def choice(self, options: Container[str]) -> str:
        for mod in self.mods:
            if mod in options:
                return mod
        raise Unsupported

    def real(self) -> str:
        args = [self.read(a) for a in self.args[1:]]
        if self.op in INFIX:
            return INFIX[self.op].join(args)
        if self.op not in FLOAT:
            raise Unsupported
        text = FLOAT[self.op].format(*args)
        return text.replace("fma(", "fmaf(", 1) if self.bits == 32 else text

    def integer(self) -> str:
        if "sat" in self.mods or (self.op == "prmt" and len(self.mods) > 1):
            raise Unsupported
        a, b, c, d = ([self.read(x) for x in self.args[1:]] + [""] * 4)[:4]
        n, signed = self.bits, self.type[0] == "s"
        count = self.arg(2, "u32") if b else ""
        match self.op:
            case "mul" | "mad" if "lo" in self.mods and "cc" not in self.mods:
                return f"(u64){a}*{b}" + (f"+{c}" if c else "")
            case "mul" | "mad" if "cc" not in self.mods:
                product = (
                    f"(({'s128' if signed else 'u128'}){a}*{b}>>{n if 'hi' in self.mods else 0})"
                )
                return product + (f"+{self.value(self.args[3])}" if c else "")
            case "add" | "sub" if "cc" in self.mods:
                return self.carried("0")
            case "addc" | "subc":
                return self.carried("carry")
            case "div":
                return f"{b}?{a}/{b}:-1"
            case "rem":
                return f"{b}?{a}%{b}:{a}"
            case "and" | "or" | "xor" | "add" | "sub":
                return f"{a}{INFIX[self.op]}{b}"
            case "min" | "max":
                return COMBINE[self.op].format(a, b)
            case "not":
                return f"~{a}"
            case "neg":
                return f"-{a}"
            case "abs":
                return f"{a}<0?-{a}:{a}"
            case "shl":
                return f"{count}>={n}?0:(u64){a}<<{count}"
            case "shr" if signed:
                return f"{a}>>({count}>={n}?{n - 1}:{count})"
            case "shr":
                return f"{count}>={n}?0:{a}>>{count}"
            case "shf":
                by = f"({c}>32?32:{c})" if "clamp" in self.mods else f"({c}&31)"
                return f"((u64){b}<<32|{a})" + (f"<<{by}>>32" if "l" in self.mods else f">>{by}")
            case "popc":
                return f"__builtin_popcountll({a})"
            case "clz":
                return f"{a}?__builtin_clzll({a})-{64 - n}:{n}"
            case "bfind" if not signed:
                top = f"(63-__builtin_clzll({a}))"
                return f"{a}?{f'{n - 1}-{top}' if 'shiftamt' in self.mods else top}:0xffffffff"
            case "brev":
                return f"brev({a},{n})"
            case "bfe":
                return f"bfe({a},{b},{c},{n},{int(signed)})"
            case "bfi":
                return f"bfi({a},{b},{c},{d})"
            case "bmsk" if "clamp" in self.mods:
                return f"{a}>31?0:low_bits({b})<<{a}"
            case "bmsk":
                return f"low_bits({b}&31)<<({a}&31)"
            case "lop3":
                return by_truth_table(int(self.args[4].rstrip("U"), 0), {4: a, 2: b, 1: c})
            case "prmt":
                return f"prmt({a},{b},{c})"
            case "dp4a" if self.types == ["u32", "u32"]:
                return "+".join([c, *(f"({a}>>{i}&255)*({b}>>{i}&255)" for i in (0, 8, 16, 24))])
        raise Unsupported

    def carried(self, carry_in: str) -> str:
        sign, kind = INFIX[self.op[:3]], f"u{self.bits}"
        keep = f"carry=w>>{self.bits}&1;" if "cc" in self.mods else ""
        terms = sign.join([self.arg(1, kind), self.arg(2, kind), carry_in])
        return f"({{u128 w=(u128){terms};{keep}w;}})"

    def on_mov(self) -> str:
        to, source = self.args
        if not any(a.startswith("{") for a in self.args):
            return self.put(self.arg(1))
        parts = split_operands((to if to.startswith("{") else source)[1:-1])
        n = self.bits // len(parts)
        if source.startswith("{"):
            return self.put(
                "|".join(f"(u64){self.read(p, f'u{n}')}<<{n * i}" for i, p in enumerate(parts))
            )
        return f"u64 w={self.arg(1)};" + "".join(
            self.write(p, f"w>>{n * i}", f"u{n}") for i, p in enumerate(parts)
        )

    def on_selp(self) -> str:
        return self.put(f"{self.arg(3, 'pred')}?{self.arg(1)}:{self.arg(2)}")

    def on_cvt(self) -> str:
        to, source = self.types
        text = self.arg(1, source)
        for mod in set(self.mods) & set(ROUND):
            text = f"{ROUND[mod]}({text})"
        if "sat" in self.mods:
            raise Unsupported
        return self.put(text, to)

    def on_cvta(self) -> str:
        shift = (
            ("-" if "to" in self.mods else "+") + "SHARED_WINDOW" if "shared" in self.mods else ""
        )
        return self.put(self.arg(1) + shift)

    def on_isspacep(self) -> str:
        region = f"({self.arg(1, 'u64')}>>36<<36)"
        windows = {
            "shared": f"{region}==SHARED_WINDOW",
            "local": f"{region}==LOCAL_WINDOW",
            "global": f"{region}!=SHARED_WINDOW&&{region}!=LOCAL_WINDOW",
        }
        return self.put(windows[self.choice(windows)], "pred")

    def on_setp(self) -> str:
        a, b, how = self.arg(1), self.arg(2), self.mods[0]
        if self.type[0] != "f":
            test = f"{a}{COMPARE[how]}{b}"
        elif how in ("nan", "num"):
            test = f"{'!' * (how == 'num')}isunordered({a},{b})"
        else:
            test = f"isunordered({a},{b})?{int(len(how) == 3)}:{a}{COMPARE[how[:2]]}{b}"
        rest = INFIX[self.choice(INFIX)] + self.arg(3, "pred") if len(self.args) == 4 else ""
        return f"int w={test},yes=w{rest},no=(!w){rest};" + self.put_pair("yes", "pred", "no")

    def pointer(self, operand: str, count: int, kind: str) -> str:
        base, _, offset = operand.strip("[] ").replace(" ", "").partition("+")
        if slot := self.slot(base):
            return f"{kind}*m=({kind}*)({slot}+{offset or 0});"
        address = f"{self.value(base)}+{offset or 0}"
        if any(m.startswith("shared") for m in self.mods):
            address = f"SHARED_WINDOW+(u32)({address})"
        access = {"ld": "READ", "st": "WRITE"}.get(self.op, "ATOMIC")
        access = "ATOMIC" if ORDERED & set(self.mods) else access
        access = "CONSTANT" if "const" in self.mods else access
        return f"{kind}*m=sim_memory(t,{address},{count * self.bits // 8},SIM_{access});"

    def on_ld(self) -> str:
        parts, kind = split_operands(self.args[0].strip("{}")), c_type(self.type.replace("f", "u"))
        wait = "sim_yield(t);" * bool(ORDERED & set(self.mods))
        return (
            wait
            + self.pointer(self.args[1], len(parts), kind)
            + "".join(self.write(p, f"m[{i}]", kind) for i, p in enumerate(parts))
        )

    def on_st(self) -> str:
        parts, kind = split_operands(self.args[1].strip("{}")), f"u{self.bits}"
        return self.pointer(self.args[0], len(parts), kind) + "".join(
            f"m[{i}]={self.read(p, kind)};" for i, p in enumerate(parts)
        )

    def on_atom(self) -> str:
        address, *rest = self.args[self.op == "atom" :]
        how = self.choice(COMBINE)
        update = COMBINE[how].format("old", *map(self.read, rest))
        text = (
            self.pointer(address, 1, c_type(self.type)) + f"{c_type(self.type)} old=*m;*m={update};"
        )
        return (
            "sim_yield(t);" * (how == "cas") + text + (self.put("old") if self.op == "atom" else "")
        )

    on_red = on_atom

    def on_bar(self) -> str:
        if "warp" in self.mods:
            return f"sim_warp_barrier(t,{self.arg(0)});"
        if "sync" in self.mods and len(self.args) == 1:
            return "sim_barrier(t,0);"
        if "red" not in self.mods or len(self.args) != 3:
            raise Unsupported
        vote = self.arg(2, "pred")
        forms = {
            "popc": f"sim_barrier(t,{vote})",
            "or": f"!!sim_barrier(t,{vote})",
            "and": f"!sim_barrier(t,!{vote})",
        }
        return self.put(forms[self.choice(forms)])

    on_barrier = on_bar

    def on_shfl(self) -> str:
        args = ",".join(map(self.read, self.args[1:]))
        mode = self.choice(("up", "down", "bfly", "idx"))
        return f"u64 w=shfl(t,SHFL_{mode},{args});" + self.put_pair("w", "b32", "w>>32")

    def exchange(self, kind: str | None = None) -> str:
        mask = self.arg(2, "u32")
        return f"u64 own={self.arg(1, kind)};const Exchange*e=sim_exchange(t,{mask},own);"

    def on_vote(self) -> str:
        forms = {
            "ballot": "lanes_holding(e,1)",
            "any": "!!lanes_holding(e,1)",
            "all": "!lanes_holding(e,0)",
            "uni": "!lanes_holding(e,!own)",
        }
        return self.exchange("pred") + self.put(forms[self.choice(forms)])

    def on_match(self) -> str:
        lanes = "w" if "any" in self.mods else "w==e->lanes?w:0"
        return (
            self.exchange()
            + "u32 w=lanes_holding(e,own);"
            + self.put_pair(lanes, "b32", "w==e->lanes")
        )

    def on_redux(self) -> str:
        step = COMBINE[self.choice(COMBINE)].format("w", "x")
        return (
            self.exchange() + f"{c_type(self.type)} w=own,x;for(u32 i=0;i<32;i++)"
            f"if(i!=t->lane&&e->lanes>>i&1)x=e->value[i],w={step};" + self.put("w")
        )

    def on_activemask(self) -> str:
        return self.put("1u<<t->lane")

    def on_nanosleep(self) -> str:
        return "sim_yield(t);"

    def on_ret(self) -> str:
        return "return;"

    def on_exit(self) -> str:
        return "sim_exit(t);"

    def on_trap(self) -> str:
        return 'sim_trap(t,"trap");'
