"""What lamlens has no peer for: other edits and requests, long sessions, and single large items."""
import itertools
import pathlib
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from client import PULLING, Client, Place, position
from workloads import LARGE_ITEMS, TAIL_CALLS, definitions

URI = "untitled:bench"
SIZES = (10_000, 100_000)
TURNS = 20


def milliseconds(work: Callable[[int], object], turns: int = TURNS) -> list[float]:
    def timed(turn: int) -> float:
        start = time.perf_counter()
        work(turn)
        return (time.perf_counter() - start) * 1000
    return [timed(turn) for turn in range(turns)]


def toggle(client: Client, turn: int, at: Place, text: str) -> None:
    """Types `text` on even turns, and takes it back on odd ones."""
    end = (at[0] + 1, 0) if text.endswith("\n") else (at[0], at[1] + len(text))
    client.change(URI, *(("", at, end) if turn % 2 else (text, at)))


@contextmanager
def opened(binary: str, count: int) -> Iterator[tuple[Client, Place, Place]]:
    """A client with a checked file, and in its middle line the end of a label and the inside of a called name."""
    # The last item depends on all the others.
    text, middle = definitions("lam", count) + f"f{count - 1} {{x=3, y=4}};\n", count // 2
    line = text.split("\n")[middle]
    with Client([binary, "lsp"], PULLING) as client:
        client.open(URI, text)
        client.ask("diagnostic", URI, seconds=100)
        yield client, (middle, line.rindex("p.y") + 3), (middle, line.index("then f") + 6)


def screen(at: Place) -> dict:
    return {"start": position((at[0] - 25, 0)), "end": position((at[0] + 25, 0))}


def slower_half(times: list[float]) -> float:
    """The median of making an edit, or of taking it back."""
    return max(statistics.median(times[::2]), statistics.median(times[1::2]))


def edits(binary: str, count: int) -> Iterator[tuple[str, float]]:
    with opened(binary, count) as (client, label, call):
        def after(at: Place, typed: str, feature: str = "diagnostic", turns: int = TURNS, **params: object) -> float:
            def work(turn: int) -> None:
                toggle(client, turn, at, typed)
                client.ask(feature, URI, seconds=100, **params)
            return slower_half(milliseconds(work, turns))

        middle = label[0]
        yield "a keystroke", after(label, "y")
        yield "a new line at the top", after((0, 0), "\n")
        yield "a new definition in the middle", after((middle, 0), "g = 1;\n")
        yield "opening a bracket", after((middle, call[1] - 1), "(")
        yield "opening a comment, and closing it", after((middle, 0), "/*", turns=6)
        yield "changing a type that every item uses", after((0, len("Point = {x:Nat")), ", z:Nat", turns=4)

        def result(turn: int) -> None:
            toggle(client, turn, (count + 1, len(f"f{count - 1} {{x=3")), "0")
            while (lens := client.request("codeLens/resolve", client.ask("codeLens", URI)[0]))["command"]["title"].startswith("evaluating"):
                pass
            assert lens["command"]["title"].startswith("⇒"), lens

        yield "an edit of the last item, to its result", statistics.median(milliseconds(result))
        client.notify("workspace/didChangeConfiguration", {"settings": {"lamlens": {"hints": {"results": "always"}}}})
        yield "a keystroke, then hints with results", after(label, "y", "inlayHint", range=screen(label))


def requests(binary: str, count: int) -> dict[str, float]:
    """The seconds from a keystroke to the answer to each request about one place, or one screen."""
    with opened(binary, count) as (client, label, call):
        at, visible = {"position": position(call)}, {"range": screen(label)}
        cursor = {"range": {"start": position(label), "end": position(label)}, "context": {"diagnostics": []}}
        return after_keystroke(client, label, TURNS, {
            "hover": at, "completion": at, "definition": at, "typeDefinition": at, "documentHighlight": at,
            "references": {**at, "context": {"includeDeclaration": True}}, "selectionRange": {"positions": [position(call)]},
            "codeAction": cursor, "inlayHint": visible, "semanticTokens/range": visible, "codeLens": {}, "documentLink": {},
        })


def whole_file_requests(binary: str, count: int) -> dict[str, float]:
    """Likewise for the requests that read or list every item."""
    with opened(binary, count) as (client, label, call):
        return after_keystroke(client, label, 3, {
            "documentSymbol": {}, "foldingRange": {}, "semanticTokens/full": {},
            "formatting": {"options": {"tabSize": 2, "insertSpaces": True}},
            "rename": {"position": position(call), "newName": "renamed"},
        })


def after_keystroke(client: Client, at: Place, rounds: int, features: dict[str, dict]) -> dict[str, float]:
    """The time runs until the client has the reply's bytes, and leaves out its decoding them."""
    times = defaultdict(list)
    # They take turns, so that a slow spell of the machine falls on all alike.
    for _, (feature, params), turn in itertools.product(range(rounds), features.items(), range(2)):
        client.seconds_decoding, start = 0, time.perf_counter()
        toggle(client, turn, at, "y")
        client.ask(feature, URI, seconds=100, **params)
        times[feature].append(time.perf_counter() - start - client.seconds_decoding)
    medians = {feature: slower_half(times[feature]) for feature in features}
    for feature, median in medians.items():
        print(f"{'a keystroke, then ' + feature:44}{median * 1000:10.1f} ms")
    return medians


def sessions(binary: str) -> Iterator[tuple[str, list[float]]]:
    """The peak memory after each quarter of a long session."""
    with Client([binary, "lsp"], PULLING) as client:
        client.open(URI, definitions("lam", 10_000))
        peaks = []
        for turn in range(10_000):
            toggle(client, turn, (2 + turn // 2, 0), f"g{turn // 2} = f0 {{x={turn // 2}, y=1}};\n")
            client.ask("codeLens" if turn % 100 == 0 else "diagnostic", URI)
            peaks += [client.peak_megabytes()] * (turn % 2500 == 2499)
        yield "10,000 edits of 10,000 definitions", peaks
    with Client([binary, "lsp"], PULLING) as client:
        peaks = []
        for turn in range(1000):
            uri = f"untitled:{turn}"
            client.open(uri, definitions("lam", 300).replace("f1", f"g{turn}_"))
            client.ask("codeLens", uri)
            client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
            peaks += [client.peak_megabytes()] * (turn % 250 == 249)
        yield "opening and closing 1,000 files", peaks


def report(binary: str, folder: pathlib.Path) -> list[tuple[str, float, float]]:
    print(f"{'':44}" + "".join(f"{count:>13,}" for count in SIZES))
    for (name, small), (_, large) in zip(*(list(edits(binary, count)) for count in SIZES)):
        print(f"{name:44}{small:10.1f} ms{large:10.1f} ms")
    whole_file_requests(binary, SIZES[0])
    for name, peaks in sessions(binary):
        print(f"{name:44}" + "".join(f"{peak:7.0f} MB" for peak in peaks))

    def run(program: str) -> float:
        (folder / "large.lam").write_text(program)
        command = [binary, "run", str(folder / "large.lam")]
        return statistics.median(milliseconds(lambda _: subprocess.run(command, capture_output=True, check=True), 3))

    for name, (size, program) in LARGE_ITEMS.items():
        print(f"{name.format(size):44}{run(program(size)):10.1f} ms, and at half the size {run(program(size // 2)):.1f} ms")
    with Client([binary, "lsp"], PULLING) as client:
        client.open(URI, TAIL_CALLS)
        command = {"command": "lamlens.run", "arguments": [{"uri": URI, "position": position((0, 0))}]}
        answer = client.request("workspace/executeCommand", command)
        assert answer == "⇒ 100000000 : Nat", answer
        print(f"{'100 million tail calls':44}{run(TAIL_CALLS):10.1f} ms{client.peak_megabytes():7.0f} MB")
    return []
