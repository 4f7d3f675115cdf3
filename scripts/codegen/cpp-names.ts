const keywords = `alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return
  co_yield compl concept const const_cast consteval constexpr constinit continue decltype default delete do double
  dynamic_cast else enum explicit export extern false float for friend goto if inline int long mutable namespace new
  noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires return
  short signed sizeof static static_assert static_cast struct switch template this thread_local throw true try typedef
  typeid typename typeof union unsigned using virtual void volatile while xor xor_eq`;

// Macros without arguments that have a lower-case letter, from the compilers, the C library, lwIP and the Arduino cores.
// One with arguments, such as min or bit, does no harm, because no parenthesis follows a member.
const macros = `errno h_errno stdin stdout stderr linux unix i386 complex math_errhandling environ h_addr
  st_atime st_ctime st_mtime sa_handler sa_sigaction s6_addr sigev_notify_function fds_bits
  ip_addr ip_addr_any ipv4_addr ip_input ip_ntoa inet_addr netif_list portTickType portBASE_TYPE xQueueHandle xTaskHandle
  prog_char strcpy_P Serial Serial0 SerialGDB`;

// Names that generated code uses unqualified.
const taken = "std espalier";

const reserved = new Set(`${keywords} ${macros} ${taken}`.split(/\s+/));

/** The C++ name of a field or a module. One that is or could be a keyword, a macro or a type ends in `_`. */
export function memberName(name: string): string {
  const plain = name.replaceAll("-", "_");
  return reserved.has(plain) || /^[A-Z]|_t$/.test(plain) ? `${plain}_` : plain;
}

/** "night-mode" gives "NightMode". Empty when the text has no ASCII letter or digit. */
export function pascalCase(text: string): string {
  const words =
    text
      .normalize("NFKD")
      .replace(/\p{Mark}/gu, "")
      .match(/[A-Za-z0-9]+/g) ?? [];
  const cased = words.map((word) => (/[a-z]/.test(word) ? word : word.toLowerCase()));
  // "2.4" and "24" stay apart.
  return cased.reduce(
    (name, word) =>
      name + (/\d$/.test(name) && /^\d/.test(word) ? "_" : "") + word.replace(/^./, (first) => first.toUpperCase()),
    "",
  );
}

/** The name of a type or an enumerator. Arduino has macros such as `B1`, `A0` and `F`. */
export function safeTypeName(name: string): string {
  const word = /^\d/.test(name) ? `V${name}` : name;
  return reserved.has(word) || (word === name && !/[a-z]/.test(word)) ? `${word}_` : word;
}

export function enumeratorNames(options: readonly string[]): string[] {
  const names: string[] = [];
  for (const [index, option] of options.entries()) {
    let name = safeTypeName(pascalCase(option) || `Option${index}`);
    while (names.includes(name)) name = `${name.replace(/_$/, "")}_${index}`;
    names.push(name);
  }
  return names;
}

/** Text for a `//` comment, which a line end or a final backslash would break out of. */
export function commentText(text: string): string {
  return text
    .replace(/\?\?\//g, "?? /")
    .replace(/[\s\p{Control}]+/gu, " ")
    .replace(/[\\ ]+$/, "");
}
