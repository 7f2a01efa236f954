namespace Expo.Cli.Arguments;

/// <summary>Scripts that make a shell ask "expo [suggest] LINE" for the words that fit, and offer files too.</summary>
internal static class Completion
{
    public static readonly string[] Shells = ["bash", "zsh", "fish", "powershell"];

    public static string Script(string[]? words) => new Setting("the shell", string.Join(' ', words ?? []), CommandLine.Source).Choice(Shells) switch
    {
        "bash" => """
            _expo() {
                local IFS=$'\n'
                COMPREPLY=($(compgen -W "$("$1" '[suggest]' "${COMP_LINE:0:COMP_POINT}" 2>/dev/null)" -- "$2"))
                [[ $2 || $COMP_CWORD == 1 || ${COMPREPLY[0]} != -* ]] || COMPREPLY=()
            }
            complete -o default -F _expo expo
            """,
        "zsh" => """
            _expo() {
                compadd -- ${(f)"$($words[1] '[suggest]' "${words[1,CURRENT]}" 2>/dev/null)"}
                _files
            }
            compdef _expo expo
            """,
        "fish" => """
            complete -c expo -a '(expo "[suggest]" (commandline -cp) 2>/dev/null)'
            """,
        _ => """
            Register-ArgumentCompleter -Native -CommandName expo -ScriptBlock {
                param($word, $command, $cursor)
                $length = $cursor - $command.Extent.StartOffset
                expo '[suggest]' "$command".PadRight($length).Substring(0, $length) | Where-Object { $_.StartsWith($word) }
            }
            """,
    };
}
