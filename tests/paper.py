"""The paper's tables, a string for each column."""

TABLE_I_LAYER_1 = ["u1 u1 u1+e1 u1+e1"]
TABLE_I_LAYER_2 = {1: "- u2 u2+u1 u2", 2: "u2 - u2+u1 u2", 3: "u2+e1 u2 - u2", 4: "u2+e1 u2 u2 -"}

TABLE_III_LAYER_1 = ["u1+e1 u1 u1+e2 u1+e2 u1", "u2 u2+e1 u2+e3 u2+e3 u2"]
TABLE_III_LAYER_2 = {
    1: "- u3+u2 u3+e1 u3 u3",
    2: "u3+u1 - u3+e1 u3 u3",
    3: "u3+e2 u3+e3 - u3 u3",
    4: "u3+e2 u3+e3 u3 - u3",
    5: "u3+u1 u3+u2 u3 u3 -",
}
TABLE_IV = [*TABLE_III_LAYER_1, "- u3 - u3+e1 u3", "- u4 - u4+u2 u4", "- u5+e2 - u5 u5", "- u6+e3 - u6 u6"]


def columns(table):
    return [" ".join(str(table[j, s] or "-") for j in range(1, table.n + 1)) for s in range(1, table.d + 1)]


def typed(columns):
    return "\n".join(" | ".join(row) for row in zip(*map(str.split, columns), strict=True))
