using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>Sums between rows and their spans of times, through a binary tree over the times, so that nothing is subtracted.</summary>
/// <remarks>Node i has the children 2i and 2i + 1, and the leaves are the times. A span is covered by at most two nodes a level.</remarks>
internal sealed class SpanSums(int[] starts, int[] ends)
{
    /// <summary>Writes for each time the sum over the rows whose span holds it.</summary>
    public void OverRows(ReadOnlySpan<double> ofRows, Span<double> ofTimes)
    {
        using var workspace = new Workspace();
        Span<double> tree = workspace.Zeros(2 * ofTimes.Length);
        Span<int> nodes = stackalloc int[64];
        for (var row = 0; row < ofRows.Length; row++)
        {
            foreach (var node in Cover(row, ofTimes.Length, nodes))
            {
                tree[node] += ofRows[row];
            }
        }

        for (var node = 2; node < tree.Length; node++)
        {
            tree[node] += tree[node / 2];
        }

        tree[ofTimes.Length..].CopyTo(ofTimes);
    }

    /// <summary>Writes for each row the sum over the times of its span.</summary>
    public void OverTimes(ReadOnlySpan<double> ofTimes, Span<double> ofRows)
    {
        using var workspace = new Workspace();
        Span<double> tree = workspace.Zeros(2 * ofTimes.Length);
        ofTimes.CopyTo(tree[ofTimes.Length..]);
        for (var node = ofTimes.Length - 1; node > 0; node--)
        {
            tree[node] = tree[2 * node] + tree[(2 * node) + 1];
        }

        ofRows.Clear();
        Span<int> nodes = stackalloc int[64];
        for (var row = 0; row < ofRows.Length; row++)
        {
            foreach (var node in Cover(row, ofTimes.Length, nodes))
            {
                ofRows[row] += tree[node];
            }
        }
    }

    private Span<int> Cover(int row, int leaves, Span<int> nodes)
    {
        var count = 0;
        for (int low = starts[row] + leaves, high = ends[row] + leaves; low < high; low /= 2, high /= 2)
        {
            if (low % 2 == 1)
            {
                nodes[count++] = low++;
            }

            if (high % 2 == 1)
            {
                nodes[count++] = --high;
            }
        }

        return nodes[..count];
    }
}
