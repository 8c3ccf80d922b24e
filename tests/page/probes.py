"""Questions that several tests put to a page."""

LIT = ".symbol[data-lit] .name"
CURRENT_BAR = "Number(document.querySelector('.bar[aria-current]')?.dataset.bar)"
#: Notes each tone that the page starts, but for one that it calls off before it sounds.
LISTEN = """window.tones = [], window.OscillatorNode = class extends OscillatorNode {
    start(when) {
        this.row = [this.type, this.frequency.value, when];
        tones.push(this.row);
        super.start(when);
    }
    stop(when) {
        if (when < this.row[2]) tones = tones.filter(row => row != this.row);
        super.stop(when);
    }
}"""
BAR_IS_IN_VIEW = """(() => {
    const { left, right, top, bottom } =
        document.querySelector('.bar[aria-current]').getBoundingClientRect();
    const isBarAt = (y) => document.elementFromPoint((left + right) / 2, y)?.closest('.bar');
    return [top + 2, bottom - 2].every(y => isBarAt(y)?.ariaCurrent == 'true');
})()"""


def looped_bars(page):
    return page.ask("[...document.querySelectorAll('.looped')].map(n => Number(n.dataset.bar))")


def let_time_pass(page, seconds):
    """On the page's clock, by which it waits for a reader. The music does not skip."""
    page.ask(
        f"(now => performance.now = () => now() + {1000 * seconds})"
        "(performance.now.bind(performance))"
    )


def play_on(page, seconds=0.5):
    """Until the recording has gone so much further, or a loop has come round."""
    start = page.ask("audio.currentTime")
    page.wait_for(f"audio.currentTime > {start + seconds} || audio.currentTime < {start}")
