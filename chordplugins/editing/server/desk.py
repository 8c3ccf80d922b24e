"""A song while it is edited: its history, its file, and what its pages have to be told."""

from __future__ import annotations

import secrets
import time
from collections.abc import Sequence

from chordplugins.analysis import Analysis
from chordplugins.batch.protection import keep_copy
from chordplugins.decoding.timeline import keys_at
from chordplugins.editing.history import History
from chordplugins.editing.lyrics_corrections import as_text
from chordplugins.editing.offers import Place
from chordplugins.editing.overlays import marks
from chordplugins.editing.section_corrections import sections_of
from chordplugins.editing.server.edits import EDITS, Outcome
from chordplugins.editing.server.fields import Fields
from chordplugins.editing.server.opening import reopened
from chordplugins.editing.server.questions import Json, as_sounded
from chordplugins.editing.server.song_file import SongFile
from chordplugins.errors import ChordPluginsError, WriteError
from chordplugins.formats import Options
from chordplugins.formats.html import song_content

#: A tab that has not called for so long counts as closed.
_TAB_SECONDS = 5


class Desk:
    """Makes edits one at a time, and saves after each.

    Attributes
    ----------
    revision
        New after each change. A page sends the one that it shows, so it never edits blindly.
    unsaved
        Why the file lacks what the page shows, or empty.
    """

    def __init__(self, analysis: Analysis, file: SongFile, options: Options) -> None:
        self.history, self.file, self.options = History(analysis), file, options
        self.revision, self.unsaved = secrets.token_hex(4), ""
        self._news = ""
        self._tabs: dict[str, float] = {}

    @property
    def analysis(self) -> Analysis:
        return self.history.now

    def edit(self, name: str, fields: Fields) -> Json:
        """Make one of the `EDITS`, or ``undo`` or ``redo``, and give the new `state`."""
        offers: Sequence[Place] = ()
        if name in EDITS:
            made = EDITS[name].make(self.analysis, fields)
            corrected, offers = made if isinstance(made, Outcome) else Outcome(made)
            history = self.history.after(corrected, EDITS[name].words)
        else:
            history = self.history.undone() if name == "undo" else self.history.redone()
        # What cannot be shown must not be saved.
        song = song_content(history.now, self.options)
        self._go_to(history, "")
        self.save()
        return self.state(song) | {"offers": [_offer(place) for place in offers]}

    def save(self) -> None:
        """A failure leaves the edit on the desk, to be saved when that is possible again."""
        try:
            copy = self.file.save(self.analysis)
        except WriteError as error:
            self.unsaved = str(error)
        else:
            self.unsaved = ""
            if copy:
                self._news = f"What {self.file.path.name} held before is kept as {copy.name}."

    def look_at_file(self) -> None:
        """Take in another program's change, or else save what could not be saved before."""
        try:
            if self.file.has_changed:
                self._take_in_change()
            elif self.unsaved:
                self.save()
        except WriteError as error:
            self.unsaved = str(error)

    def state(self, song: Json | None = None) -> Json:
        """All that a page shows."""
        analysis, (past, future) = self.analysis, (self.history.past, self.history.future)
        keys = keys_at(analysis.keys, analysis.keys.intervals.mean(axis=1))
        return self.status() | {
            "song": song or song_content(analysis, self.options),
            "corrected": marks(analysis, "chords").intervals.tolist(),
            "sections": [
                {"start": start, "end": end, "name": name}
                for start, end, name in sections_of(analysis)
                if name != "N"
            ],
            "keys": [
                {"start": start, "tonic": key.tonic, "mode": key.mode}
                for (start, _, _), key in zip(analysis.keys, keys, strict=True)
            ],
            "words": as_text(analysis.lyrics) if analysis.lyrics else "",
            "undo": past[-1].words if past else None,
            "redo": future[-1].words if future else None,
        }

    def status(self) -> Json:
        """The part of the `state` that can change without an edit."""
        return {
            "revision": self.revision,
            "path": str(self.file.path.absolute()),
            "exists": self.file.exists,
            "unsaved": self.unsaved,
            "news": self._news,
        }

    def count_tabs(self, calling: str) -> int:
        now = time.monotonic()
        self._tabs = {tab: at for tab, at in self._tabs.items() if now - at < _TAB_SECONDS}
        self._tabs[calling] = now
        return len(self._tabs)

    def _go_to(self, history: History, news: str) -> None:
        self.history, self.revision, self._news = history, secrets.token_hex(4), news

    def _take_in_change(self) -> None:
        name, ours = self.file.path.name, self.analysis
        if not self.file.path.exists():
            self.file.accept()
            self._go_to(self.history, f"{name} was moved or deleted, so it is saved again.")
            self.save()
            return
        # From here on, both versions are on the disk.
        copy = keep_copy(self.file.path, self.file.render(ours))
        self.file.accept()
        try:
            theirs = reopened(self.file.path, ours)
        except ChordPluginsError:
            news = f"Another program wrote over {name}. Your chart is kept as {copy.name}."
            self._go_to(self.history, news)
            self.unsaved = f"{name} no longer holds a chart"
        else:
            news = (
                f"Another program changed {name}, and this is its version. "
                f"Undo brings yours back, which is also kept as {copy.name}."
            )
            self._go_to(self.history.after(theirs, "the other program's change"), news)
            self.unsaved = ""


def _offer(place: Place) -> Json:
    span = {"start": place.start, "end": place.end, "isTicked": not place.is_passed}
    return span | as_sounded(place.chord)
