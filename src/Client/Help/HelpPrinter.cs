using NatHist.Client.Terminal;

namespace NatHist.Client.Help;

/// <summary>Prints --help: the purpose, what the command needs, its options, and an example.</summary>
internal static class HelpPrinter
{
    public static void Print(CommandDescription command, TextWriter writer)
    {
        void Section(string heading, GlossaryEntry[] entries)
        {
            if (entries.Length > 0)
            {
                writer.WriteLine();
                writer.WriteLine(heading);
                Glossary.Print(entries, writer);
            }
        }

        writer.WriteLine(TerminalText.Wrapped(command.Purpose));
        writer.WriteLine();
        writer.WriteLine("Usage:");
        writer.WriteLine($"  {command.Usage}");
        Section("Commands:", Array.ConvertAll(command.Verbs, EntryOf));
        Section("Arguments:", command.Arguments);
        Section("Options:", Array.ConvertAll(command.OwnFlags, EntryOf));
        Section("Options of every analysis:", Array.ConvertAll(command.SharedFlags, EntryOf));
        writer.WriteLine();
        writer.WriteLine("Example:");

        // On one line however long, since shells do not agree on how a command goes on.
        writer.WriteLine($"  {command.Example}");
    }

    private static GlossaryEntry EntryOf(CommandDescription command) => new(
        command.Verb,
        command.Verbs.Length == 0 ? command.Purpose : $"{command.Purpose} [{string.Join(", ", command.Verbs.Select(verb => verb.Verb))}]");

    private static GlossaryEntry EntryOf(FlagDescription flag) =>
        new(flag.Placeholder is null ? flag.Flag : $"{flag.Flag} <{flag.Placeholder}>", flag.Meaning);
}
