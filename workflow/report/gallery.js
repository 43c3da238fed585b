// A button sorts its gallery by the cards' data, and reverses the order when pressed again.
for (const gallery of document.querySelectorAll(".gallery")) {
  const cards = gallery.querySelector(".cards");
  const buttons = gallery.querySelectorAll("button");
  for (const button of buttons) {
    button.addEventListener("click", () => {
      const again = button.getAttribute("aria-pressed") === "true";
      const way = (button.dataset.way = again ? -button.dataset.way : +button.dataset.first);
      const value = (card) => Number(card.dataset[button.dataset.key]);
      const order = (a, b) => way * (value(a) - value(b)) || a.dataset.energy - b.dataset.energy;
      cards.append(...[...cards.children].sort(order));
      buttons.forEach((other) => other.setAttribute("aria-pressed", other === button));
    });
  }
}
