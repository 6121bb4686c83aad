// Loads a synonym file as Solr and Elasticsearch do, and prints the number of rules for each tokenizer.

import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.core.WhitespaceAnalyzer;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.synonym.SolrSynonymParser;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.fst.IntsRefFSTEnum;

public class LoadSynonyms {
    public static void main(String[] arguments) throws Exception {
        Path file = Path.of(arguments[0]);
        System.out.println("StandardTokenizer " + rules(file, new StandardAnalyzer(CharArraySet.EMPTY_SET)));
        System.out.println("WhitespaceTokenizer " + rules(file, new WhitespaceAnalyzer()));
    }

    static int rules(Path file, Analyzer analyzer) throws Exception {
        SolrSynonymParser parser = new SolrSynonymParser(true, true, analyzer);
        try (Reader reader = Files.newBufferedReader(file)) {
            parser.parse(reader);
        }
        IntsRefFSTEnum<BytesRef> inputs = new IntsRefFSTEnum<>(parser.build().fst);
        int count = 0;
        while (inputs.next() != null) count++;
        return count;
    }
}
