// The firmware calls this with pages::call("addToDiary", …).
window.addToDiary = (what, seconds) => {
  const item = document.createElement("li");
  item.textContent = `${new Date().toLocaleTimeString()}: ${what} for ${seconds} s`;
  document.getElementById("diary")?.prepend(item);
};
