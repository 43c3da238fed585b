// A click or Enter shows a figure at its full size, to be scrolled. Its button, a click or Escape closes it.
"use strict";

const enlarged = document.getElementById("enlarged");
enlarged.addEventListener("click", () => enlarged.close());
for (const image of document.querySelectorAll("main img")) {
  const enlarge = () => {
    enlarged.lastElementChild.replaceChildren(Object.assign(new Image(), { src: image.src, alt: image.alt }));
    enlarged.showModal();
  };
  Object.assign(image, { tabIndex: 0, title: "Click to enlarge" });
  image.addEventListener("click", enlarge);
  image.addEventListener("keydown", (event) => event.key === "Enter" && enlarge());
}
