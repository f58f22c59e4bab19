using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Results;

namespace NatHist.Methods.Abc.Tables;

/// <summary>A command whose DATA is a reference table.</summary>
internal abstract class TableAnalysis<TOptions> : Analysis<TOptions>
    where TOptions : AbcOptions, ITableOptions, new()
{
    public override string DataHelp => ITableOptions.DataHelp;

    public override IReadOnlyList<string> Columns => [];

    // Without --summaries, the file of observed summaries decides, and it has not been read yet.
    public override IReadOnlyList<string>? ColumnsInUse(AnalysisOptions options) =>
        ((TOptions)options).Summaries.Length > 0 ? base.ColumnsInUse(options) : null;

    protected static PreparedAnalysis Prepared(ReferenceTable table, Func<ICompute, List<string>, Task<AnalysisResult>> run)
    {
        async Task<AnalysisResult> Run(ICompute compute)
        {
            var warnings = new List<string>();
            AbcOutput.WarnOfFailures(table.Failed, table.Simulations, warnings);
            return await run(compute, warnings) with { Warnings = [.. warnings] };
        }

        return new PreparedAnalysis(Run);
    }
}
