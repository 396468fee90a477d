# Completion of digid for fish.
function __digid_complete
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l typed (commandline --current-token --cut-at-cursor)
    set -l flag (string match --regex -- '^--[^=]*=' "$typed")
    set -l choices ($words[1] complete -- $words[2..-1] "$typed" 2>/dev/null)
    if test "$choices" = :files
        set choices (__fish_complete_path (string replace --regex -- '^--[^=]*=' '' "$typed"))
    end
    string join \n -- "$flag"$choices
end
complete --command digid --no-files --arguments '(__digid_complete)'
