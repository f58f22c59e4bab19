using System.CommandLine;
using System.CommandLine.Invocation;
using NatHist.Core.Analyses;
using NatHist.Grains;

namespace NatHist.Client.Help;

/// <summary>--version. It gives the build too, since a client works only with silos of its own build.</summary>
internal sealed class VersionLine(AnalysisCatalog analyses) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static VersionOption For(AnalysisCatalog analyses) =>
        new() { Action = new VersionLine(analyses), Description = "Print the version and the build." };

    public override int Invoke(ParseResult parseResult)
    {
        parseResult.InvocationConfiguration.Output.WriteLine($"nathist {AnalysisCatalog.Version} (build {analyses.Build})");
        return 0;
    }
}
