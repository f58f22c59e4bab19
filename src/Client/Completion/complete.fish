# In ~/.config/fish/config.fish: nathist completion fish | source
function __nathist_complete
    set --local found (nathist complete (commandline --current-process --cut-at-cursor | string join ' ') 2>/dev/null)
    if set --query found[1]
        printf '%s\n' $found
    else
        __fish_complete_path (commandline --current-token)
    end
end
complete --command nathist --no-files --arguments '(__nathist_complete)'
