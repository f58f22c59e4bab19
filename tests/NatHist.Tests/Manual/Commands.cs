using System.CommandLine;
using NatHist.Client.Commands;
using NatHist.Client.Help;
using NatHist.Client.Terminal;
using NatHist.Methods;

namespace NatHist.Tests.Manual;

/// <summary>The program's commands, to be looked at and not run.</summary>
internal static class Commands
{
    public static Command Root => new CommandTree(MethodCatalog.Analyses, new ConsoleStreams(TextWriter.Null, TextWriter.Null)).Whole();

    public static CommandDescription[] All => [.. new CommandDescription(Root).Family()];
}
