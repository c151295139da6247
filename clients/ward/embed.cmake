# Writes to OUTPUT the definition of page_files(), holding the bytes of each of FILES.
foreach(path IN LISTS FILES)
  cmake_path(RELATIVE_PATH path BASE_DIRECTORY ${CMAKE_CURRENT_LIST_DIR}/page OUTPUT_VARIABLE name)
  file(READ ${path} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "      {\"${name}\", \"${bytes}\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"clients/ward/page.h\"

const vitals::ward::PageFiles& vitals::ward::page_files() {
  static const PageFiles files{
${entries}  };
  return files;
}
")
