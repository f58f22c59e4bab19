using NatHist.Client.Output;
using NatHist.Core.Analyses;
using NatHist.Silo.Dashboard;

namespace NatHist.Client.Commands;

/// <summary>What the dashboard offers of a finished job: the files of --out, less the job file, whose paths are the submitter's.</summary>
internal static class DashboardFiles
{
    public static RenderResult From(AnalysisCatalog analyses) => (definition, result) =>
    {
        // The value of --where may pick out one patient, and a folder's name the submitter.
        var analysis = analyses.Find(definition.Analysis);
        var named = definition.WithPaths(path => Path.GetFileName(path), analysis.Options);
        var options = named.Options.Select(option => option.Name == "where" ? option with { Value = "COLUMN=hidden" } : option);
        return ResultFiles.Of(new FinishedJob(analysis, named with { Options = [.. options] }, result));
    };
}
