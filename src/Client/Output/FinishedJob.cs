using NatHist.Client.Terminal;
using NatHist.Core.Analyses;
using NatHist.Core.Options;
using NatHist.Core.Results;

namespace NatHist.Client.Output;

/// <summary>An option of a finished job, as text and as its own type.</summary>
internal sealed record UsedOption(OptionDefinition Definition, string Text)
{
    public object Value => OptionText.Parse(Definition.ValueType, Text);
}

/// <summary>A result with the job that gave it: all that the output files are made from.</summary>
internal sealed record FinishedJob(Analysis Analysis, JobDefinition Definition, AnalysisResult Result)
{
    public IEnumerable<UsedOption> Options =>
        from option in Definition.Options
        let definition = Analysis.Options.Find(option.Name)
        where definition is not null
        select new UsedOption(definition, option.Value);

    /// <summary>The command line that repeats the run.</summary>
    public string Command
    {
        get
        {
            var flags = Options.Where(option => option.Text != option.Definition.DefaultText)
                .Select(option => $"--{option.Definition.Name}{(option.Definition.IsSwitch ? "" : $" {ShellWord.Of(option.Text)}")}");
            string[] data = Definition.Data is { } table ? [ShellWord.Of(table.Path)] : [];
            return string.Join(' ', ["nathist", Definition.Analysis, .. data, .. flags]);
        }
    }
}
