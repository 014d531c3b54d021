"""Keep a test in step with the studio's canvas.

The server sends a page's fields first, and the canvas's marks and handles in a later message. So a
field that shows an answer does not prove that the canvas has it.
"""

# The server answers every move, even of no handle, after all that it has sent before.
_CATCH_UP = """async (sheet) => {
  const {handles} = sheet.closest(".lw-canvas").stage, end = Date.now() + 120e3;
  handles.moves.push({layer: "", name: "", at: null, done: true, input: 0});
  handles.sendMove();
  while (handles.awaitsAnswer) {
    if (Date.now() > end) throw new Error("The server does not answer.");
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  await new Promise(requestAnimationFrame);
}"""

# Delays the server's messages, and those for the canvas most, but keeps their order.
LAG = """{
  const {set} = Object.getOwnPropertyDescriptor(WebSocket.prototype, "onmessage");
  Object.defineProperty(WebSocket.prototype, "onmessage", {set(receive) {
    let queue = Promise.resolve();
    set.call(this, receive && ((message) => {
      const delay = `${message.data}`.includes("run_javascript") ? 500 : 100;
      const due = new Promise((resolve) => setTimeout(resolve, delay));
      queue = queue.then(() => due).then(() => receive(message));
    }));
  }});
}"""


def catch_up(page):
    """Wait until the visible canvas has painted all that the server has sent it."""
    page.locator(".lw-sheet[data-tool]:visible").evaluate(_CATCH_UP)
